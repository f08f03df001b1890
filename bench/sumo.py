"""Gives SUMO the same town and the same kind of trips as wend."""

import math
import random
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import igraph
from harness import Sample, output_of, require, timed

TYPE_MAPS = Path("/usr/share/sumo/data/typemap")
DECAY_M, SPEED_M_S = 600, 1.34  # wend's defaults.


@dataclass
class Edge:
    name: str
    middle: tuple[float, float]
    length_m: float


def convert_map(town: Path, folder: Path) -> Path:
    """Not timed, although wend's time includes reading the map."""
    output_of("osmium", "cat", "--overwrite", town, "-o", folder / "town.osm")
    flags = [
        "--keep-edges.by-vclass",
        "pedestrian",
        "--geometry.remove",
        "--no-internal-links",
        "--xml-validation",
        "never",
    ]
    output_of(
        "netconvert",
        "--osm-files",
        folder / "town.osm",
        "--type-files",
        TYPE_MAPS / "osmNetconvert.typ.xml",
        *flags,
        "-o",
        folder / "town.net.xml",
    )
    return folder / "town.net.xml"


def largest_component(network: Path) -> list[Edge]:
    elements = list(ElementTree.parse(network).iter("edge"))
    graph = igraph.Graph.TupleList((e.attrib["from"], e.attrib["to"]) for e in elements)
    mainland = set(graph.connected_components().giant().vs["name"])
    edges = []
    for element in elements:
        lane = element.findall("lane")[0].attrib
        points = lane["shape"].split()
        x, y = map(float, points[len(points) // 2].split(",")[:2])
        if element.attrib["from"] in mainland:
            edges.append(Edge(element.attrib["id"], (x, y), float(lane["length"])))
    return edges


def write_people(network: Path, count: int, duration_s: int) -> Path:
    """Each walks from place to place for the whole time. SUMO finds the routes, as wend's agents do."""
    edges, luck = largest_component(network), random.Random(1)
    marks = list(accumulate(edge.length_m for edge in edges))
    lines = ["<routes>", f'<vType id="walker" vClass="pedestrian" maxSpeed="{SPEED_M_S}" speedDev="0"/>']
    for number in range(count):
        at, left_m = luck.choices(edges, cum_weights=marks)[0], duration_s * SPEED_M_S
        lines.append(f'<person id="{number}" type="walker" depart="0">')
        start = f'from="{at.name}" '
        while left_m > 0:
            goal = luck.choices(edges, cum_weights=marks)[0]
            away_m = math.dist(at.middle, goal.middle)
            if luck.random() < math.exp(-away_m / DECAY_M):
                lines.append(f'<walk {start}to="{goal.name}"/>')
                at, left_m, start = goal, left_m - 1.2 * away_m, ""  # Streets add about a quarter to the straight line.
        lines.append("</person>")
    path = network.with_name(f"{count}.rou.xml")
    path.write_text("\n".join([*lines, "</routes>"]))
    return path


def simulate(network: Path, people: Path, count: int, duration_s: int, threads: int, router: str) -> Sample:
    log = network.with_name("sumo.log")
    flags = [
        "--pedestrian.model",
        "nonInteracting",
        "--routing-algorithm",
        router,
        "--no-step-log",
        "--no-warnings",
        "--xml-validation",
        "never",
    ]
    found = timed(
        "sumo",
        "-n",
        network,
        "-r",
        people,
        "--end",
        duration_s,
        "--threads",
        threads,
        *flags,
        "--duration-log.statistics",
        "--log",
        log,
    )
    walking = re.search(r"\nPersons:.*?Running: (\d+)", log.read_text(), re.DOTALL)
    require(
        walking is not None and int(walking.group(1)) > count / 2,
        "most of SUMO's people should still be walking at the end",
    )
    routing = re.search(r"Router spent ([\d.]+)s", log.read_text())
    return found | {"routing_s": float(routing.group(1)) if routing else 0}
