"""Graphs from a navigation mesh: of maps, and of OBJ models."""

import json
import math
import random
import statistics
from bisect import bisect
from collections import defaultdict
from itertools import combinations

import igraph
import pytest
from helpers import CASES, DEMO, analyze, degrees, draw, refusal, routes, rows, run, summary, wend

STREET = {"highway": "residential"}
MESH = ["--backend", "cpu", "--method", "navmesh"]
GRID = [80 * i for i in range(6)]
# The lines of each scene, and the junctions and components that a person would count.
SCENES = {
    "cross": ([[(-90, 0), (0, 0), (90, 0)], [(0, -90), (0, 0), (0, 90)]], 5, 1),
    "tee": ([[(-90, 0), (0, 0), (90, 0)], [(0, 0), (0, 90)]], 4, 1),
    "ring": ([[(60 * math.cos(i % 24 * math.pi / 12), 60 * math.sin(i % 24 * math.pi / 12)) for i in range(25)]], 1, 1),
    "blocks": ([[(a, b) for b in GRID] for a in GRID] + [[(b, a) for b in GRID] for a in GRID], 32, 1),
    "bridge": ([[(-90, 0), (90, 0)], [(0, -60), (0, -20)], [(0, 20), (0, 60)], [(0, -20), (0, 20)]], 4, 2),
}


@pytest.mark.parametrize("name", SCENES)
@pytest.mark.parametrize("angle", [0, 0.3, math.pi / 4])
def test_a_scene_has_the_junctions_that_a_person_would_count_at_any_tile_size(name, angle, tmp_path):
    lines, junctions, components = SCENES[name]
    cos, sin = math.cos(angle), math.sin(angle)
    ways = [([(x * cos - y * sin, x * sin + y * cos) for x, y in line], STREET) for line in lines]
    if name == "bridge":
        ways[-1] = (ways[-1][0], {**STREET, "bridge": "yes"})
    town = draw(tmp_path / "scene.osm", ways)
    length_m = sum(float(street["length_m"]) for street in analyze(town, tmp_path))
    for tile in (16, 48, 256, 1024):
        analyze(town, tmp_path, *MESH, "--tile-size", tile)
        found = summary(tmp_path)
        assert (found["junctions"], found["components"]) == (junctions, components), tile
        assert found["total_length_m"] == pytest.approx(length_m, rel=0.07)


def test_a_passage_stays_open_and_a_building_beside_a_street_narrows_it(tmp_path):
    wide = {**STREET, "width": "12"}
    block = ([(0, 2), (200, 2), (200, 30), (0, 30), (0, 2)], {"building": "yes"})
    gatehouse = ([(90, -20), (110, -20), (110, 20), (90, 20), (90, -20)], {"building": "yes"})
    (street,) = analyze(draw(tmp_path / "a.osm", [([(0, 0), (200, 0)], wide), block]), tmp_path, *MESH)
    assert float(street["width_m"]) == pytest.approx(6 + 2 - 1, abs=0.7)  # Less a cell at each wall.
    (street,) = analyze(draw(tmp_path / "b.osm", [([(0, 0), (200, 0)], wide), gatehouse]), tmp_path, *MESH)
    assert float(street["length_m"]) == pytest.approx(200, rel=0.07)


def test_a_closed_gate_cuts_the_floor(tmp_path):
    for name, components in (("private-gate.osm", 2), ("bollard.osm", 1)):
        analyze(CASES / name, tmp_path, *MESH)
        assert summary(tmp_path)["components"] == components


@pytest.mark.parametrize("steering", [[], ["--steer"]])
def test_no_track_enters_a_building(steering, tmp_path):
    """A house juts into a square, between the two lanes that lead to it."""
    house = ([(40, -2.5), (60, -2.5), (60, -30), (40, -30), (40, -2.5)], {"building": "yes"})
    square = ([(0, -20), (100, -20), (100, 8), (0, 8), (0, -20)], {"highway": "pedestrian", "area": "yes"})
    lanes = [([(0, -20), (-60, -20)], STREET), ([(100, -20), (160, -20)], STREET)]
    run(
        draw(tmp_path / "a.osm", [house, square, *lanes]),
        tmp_path,
        *MESH,
        "--duration",
        "10m",
        "--trajectories",
        30,
        *steering,
    )
    (west, north), (east, _) = (map(float, degrees(corner).split(",")) for corner in ((40, -2.5), (60, -2.5)))
    points = [
        (row["agent"], row["trip"], float(row["x"]), float(row["y"])) for row in rows(tmp_path / "trajectories.csv")
    ]
    between = [
        (a[2] + t / 20 * (b[2] - a[2]), a[3] + t / 20 * (b[3] - a[3]))
        for a, b in zip(points, points[1:], strict=False)
        if a[:2] == b[:2]
        for t in range(20)
    ]
    beside = [y for x, y in between if west < x < east]
    assert len(beside) > 100 and min(beside) > north


def mainland(folder):
    """The largest component as a graph, and where its junctions are."""
    features = [
        f for f in json.loads((folder / "streets.geojson").read_text())["features"] if f["properties"]["component"] == 0
    ]
    places = {
        f["properties"][end]: f["geometry"]["coordinates"][at]
        for f in features
        for end, at in (("from", 0), ("to", -1))
    }
    graph = igraph.Graph([(f["properties"]["from"], f["properties"]["to"]) for f in features])
    graph.es["weight"] = [f["properties"]["length_m"] for f in features]
    return graph, places


@pytest.mark.parametrize("town", ["monaco.osm.gz", "helsinki.osm.pbf"])
def test_a_real_town_keeps_its_shape(town, data, tmp_path):
    analyze(data / "maps" / town, tmp_path / "lines")
    analyze(data / "maps" / town, tmp_path / "mesh", *MESH)
    lines, mesh = summary(tmp_path / "lines"), summary(tmp_path / "mesh")
    if town.startswith("monaco"):
        assert 0.55 <= mesh["junctions"] / lines["junctions"] <= 1.3
        assert 0.8 <= mesh["largest_component_m"] / lines["largest_component_m"] <= 1.15
    (graph, places), (mesh_graph, mesh_places) = mainland(tmp_path / "lines"), mainland(tmp_path / "mesh")
    chosen = random.Random(1).sample(sorted(places), 60)
    twins = [min(mesh_places, key=lambda k, j=j: math.dist(mesh_places[k], places[j])) for j in chosen]
    ours, theirs = mesh_graph.distances(twins, weights="weight"), graph.distances(chosen, weights="weight")
    ratios = [ours[a][twins[b]] / theirs[a][chosen[b]] for a in range(60) for b in range(a)]
    assert statistics.median(ratios) == pytest.approx(1, abs=0.1)


def test_a_saved_mesh_graph_gives_the_same_run(tmp_path):
    flags = ["--agents", 2000, "--duration", "3m", "--strategy", "undirected"]
    wend("build", DEMO, "-o", tmp_path / "a.wend", *MESH)
    assert (
        run(tmp_path / "a.wend", tmp_path, *flags)["result_hash"] == run(DEMO, tmp_path, *MESH, *flags)["result_hash"]
    )


@pytest.mark.parametrize("model", ["dungeon.obj", "nav_test.obj"])
def test_a_game_level_gives_one_hash_on_every_back_end(model, data, backend_flags, tmp_path):
    flags = ["--agents", 500, "--duration", "2m", "--warm-up", 0, "--strategy", "directed"]
    found = [run(data / "meshes" / model, tmp_path, *flags, *backend_flags(b)) for b in ("cpu", "reference", "pocl")]
    assert len({f["result_hash"] for f in found}) == 1 and found[0]["trips_arrived"] > 0


# A T of corridors 4 m wide, as one concave face. Its bar runs from x = 1000 to 1080, and its stem to z = 44.
TEE = [(1000, 0), (1000, 4), (1038, 4), (1038, 44), (1042, 44), (1042, 4), (1080, 4), (1080, 0)]


def tee(path, place=lambda x, z: f"{x} 0 {z}", index=lambda i: f"{i + 1}"):
    vertices = "".join(f"v {place(*corner)}\r\n" for corner in TEE)
    path.write_text(f"# A made-up floor\nmtllib missing.mtl\n{vertices}f {' '.join(map(index, range(8)))}\n")
    return path


@pytest.mark.parametrize(
    ("form", "flags"),
    [
        ({}, []),
        ({"index": lambda i: f"{i - 8}/1/1"}, []),
        ({"place": lambda x, z: f"{x} {-z} 7"}, ["--up", "z"]),
        ({"place": lambda x, z: f"{1000 * x} 0 {1000 * z}"}, ["--scale", 0.001]),
    ],
    ids=["plain", "negative indices", "z up", "millimetres"],
)
def test_a_model_is_read_however_it_was_exported(form, flags, tmp_path):
    streets = analyze(tee(tmp_path / "tee.obj", **form), tmp_path, "--backend", "cpu", *flags)
    assert [float(street["length_m"]) for street in streets] == pytest.approx([39] * 3, abs=4)
    assert summary(tmp_path)["warnings"] == []


def test_a_model_is_routed_in_its_own_coordinates(tmp_path):
    (trip,) = routes(tee(tmp_path / "tee.obj"), "--from", "1001,2", "--to", "1040,43", "-o", tmp_path)
    line = json.loads((tmp_path / "routes.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert trip["turns"] == "1" and math.dist(line[0], (1001, 2)) < 4 and math.dist(line[-1], (1040, 43)) < 4


def test_steered_agents_keep_apart_and_keep_up(tmp_path):
    wend("build", tee(tmp_path / "tee.obj"), "-o", tmp_path / "tee.wend")

    def walk(*flags):
        run(tmp_path / "tee.wend", tmp_path, "--agents", 30, "--duration", "5m", "--trajectories", 30, *flags)
        tracks = defaultdict(list)
        for row in rows(tmp_path / "trajectories.csv"):
            tracks[row["agent"], row["trip"]].append([float(row[key]) for key in ("time_s", "x", "y")])
        return [
            {name: place_at(track, time_s) for name, track in tracks.items() if track[0][0] <= time_s < track[-1][0]}
            for time_s in range(300)
        ]

    def place_at(track, time_s):
        after = bisect(track, [time_s + 1e-6])
        (t0, *a), (t1, *b) = track[after - 1], track[after]
        return [p + (q - p) * (time_s - t0) / (t1 - t0) for p, q in zip(a, b, strict=True)]

    def collisions(moments):
        return sum(math.dist(a, b) < 0.3 for places in moments for a, b in combinations(places.values(), 2))

    planned, steered = walk(), walk("--steer")
    assert collisions(steered) < collisions(planned) / 5
    both = zip(planned, steered, strict=True)
    lags_m = [math.dist(plan[name], real[name]) for plan, real in both for name in plan.keys() & real.keys()]
    assert len(lags_m) > 0.95 * sum(map(len, planned)) > 0.7 * 30 * 300
    assert statistics.median(lags_m) < 1 and statistics.quantiles(lags_m, n=20)[-1] < 4
    everywhere = [place for places in steered for place in places.values()]
    assert all(1000 < x < 1080 and 0 < z < (44 if 1038 < x < 1042 else 4) for x, z in everywhere)


def test_floors_above_one_another_join_only_by_a_ramp(tmp_path):
    def slab(x, z, heights):
        corners = [(0, 0), (0, 1), (1, 1), (1, 0)]
        return "".join(f"v {x[i]} {heights[i]} {z[k]}\n" for i, k in corners) + "f -4 -3 -2 -1\n"

    floors = slab((0, 60), (0, 4), (0, 0)) + slab((0, 60), (0, 4), (4, 4))
    ramp = slab((0, 4), (4, 10), (0, 0)) + slab((4, 56), (6, 10), (0, 4)) + slab((56, 60), (4, 10), (4, 4))
    for text, components in ((floors, 2), (floors + ramp, 1)):
        (tmp_path / "floors.obj").write_text(text)
        analyze(tmp_path / "floors.obj", tmp_path)
        assert summary(tmp_path)["components"] == components


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({"index": lambda i: f"{i + 2}"}, 'line 11: the index "9"'),
        ({"place": lambda x, z: f"{x} nan {z}"}, 'line 3: a vertex needs three finite numbers, and "nan"'),
        ({"place": lambda x, z: f"{x} {-z} 0"}, "no walkable surface"),
        ({"place": lambda x, z: f"{1000 * x} 0 {1000 * z}"}, "--scale 0.001"),
    ],
)
def test_a_bad_model_is_refused_with_its_line_or_its_cause(form, words, tmp_path):
    assert words in refusal("analyze", tee(tmp_path / "bad.obj", **form), "-o", tmp_path / "out")


def test_a_radius_of_more_cells_than_recast_can_count_is_refused(tmp_path):
    flags = ["--cell-size", 0.02, "--agent-radius", 2.6, "-o", tmp_path / "out"]
    assert "130 cells" in refusal("analyze", tee(tmp_path / "tee.obj"), *flags, status=2)
