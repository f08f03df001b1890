"""Draws GIS files, in metres from a spot on the equator."""

import json
import subprocess

from helpers import METRES_PER_DEGREE

WEST = 10


def place(point):
    return [WEST + point[0] / METRES_PER_DEGREE[0], point[1] / METRES_PER_DEGREE[1]]


def typed(*points):
    return " ".join("{:.8f},{:.8f}".format(*place(p)) for p in points)


def geometry(shape):
    """A pair is a point, a list a line, and a list that closes a polygon."""
    if shape is None or isinstance(shape, dict):
        return shape
    if isinstance(shape, tuple):
        return {"type": "Point", "coordinates": place(shape)}
    points = [place(p) for p in shape]
    if shape[0] == shape[-1] and len(shape) == 5:
        return {"type": "Polygon", "coordinates": [points]}
    return {"type": "LineString", "coordinates": points}


def layer(path, shapes, **columns):
    features = [
        {"type": "Feature", "properties": {k: v[i] for k, v in columns.items()}, "geometry": geometry(shape)}
        for i, shape in enumerate(shapes)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False), "utf-8")
    return path


def grid(path, size=6, block=100):
    steps = [block * i for i in range(size)]
    lines = [[(x, y) for x in steps] for y in steps] + [[(x, y) for y in steps] for x in steps]
    return layer(path, lines, name=[f"{kind} {i}" for kind in ("Row", "Column") for i in range(size)])


def convert(source, target, *flags):
    subprocess.run(["ogr2ogr", *flags, str(target), str(source)], check=True, capture_output=True)
    return target


def features(path):
    return json.loads(path.read_text())["features"]


def middles(folder):
    """Each street's row, by the middle of its two ends in whole metres."""
    found = {}
    for feature in features(folder / "streets.geojson"):
        first, *_, last = feature["geometry"]["coordinates"]
        middle = ((first[0] + last[0]) / 2 - WEST, (first[1] + last[1]) / 2)
        found[tuple(round(m * scale) for m, scale in zip(middle, METRES_PER_DEGREE, strict=True))] = feature[
            "properties"
        ]
    return found
