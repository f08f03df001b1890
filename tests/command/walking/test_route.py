"""wend route."""

import statistics

import igraph
import pytest
from helpers import CASES, DEMO, PLAIN, REAL_MAPS, analyze, refusal, routes

LEVELS = ("high", "medium", "low")


def mean_detour(trips):
    return statistics.mean(float(t["length_m"]) / float(t["shortest_m"]) - 1 for t in trips)


@pytest.mark.parametrize("town", REAL_MAPS)
def test_guided_trips_all_arrive_and_familiarity_shortens_them(town, data):
    """Medium may walk farther than low: see the test below."""
    high, medium, low = (routes(data / "maps" / town, "--random", 1000, "--familiarity", level) for level in LEVELS)
    assert len(high) == 1000 and all(trip["arrived"] == "1" for trip in high + medium + low)
    assert all(0 <= mean_detour(high) < mean_detour(others) < 0.1 for others in (medium, low))


def test_detours_come_from_knowing_some_streets_and_not_others(data, tmp_path):
    detours = {}
    for share in (0, 0.3, 1):
        (tmp_path / "s.ini").write_text(f"[archetype]\nknown_share = {share}\nturn_weight_m = 0\nwhim_m = 0\n")
        detours[share] = mean_detour(
            routes(data / "maps" / "monaco.osm.gz", "--random", 300, "--scenario", tmp_path / "s.ini")
        )
    # Even the quickest way is longer than the shortest, since Monaco's stairs are slow.
    assert detours[0] == pytest.approx(detours[1], abs=0.003) and detours[0.3] > detours[1] + 0.02


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("town", "least"), [("campo-grande.osm.gz", 880), ("baltimore.osm.pbf", 800)])
def test_the_thesiss_rule_brings_most_trips_home_in_a_grid(town, least, level, data):
    trips = routes(data / "maps" / town, "--random", 1000, "--strategy", "familiar", "--familiarity", level)
    assert sum(trip["arrived"] == "1" for trip in trips) >= least


@pytest.mark.parametrize(
    "strategy", ["guided", "familiar", "directed", "undirected", "shortest", "landmark", "fine-to-coarse"]
)
def test_trips_are_the_same_pairs_truly_measured_and_as_the_reference_walks_them(strategy, tmp_path):
    streets = analyze(DEMO, tmp_path)
    graph = igraph.Graph([(int(s["from"]), int(s["to"])) for s in streets])
    distances = graph.distances(weights=[float(s["length_m"]) for s in streets])
    trips = routes(DEMO, "--random", 200, "--strategy", strategy)
    assert trips == routes(DEMO, "--random", 200, "--strategy", strategy, "--backend", "reference")
    assert [(t["from"], t["to"]) for t in trips] == [(t["from"], t["to"]) for t in routes(DEMO, "--random", 200)]
    for trip in trips:
        assert float(trip["shortest_m"]) == pytest.approx(distances[int(trip["from"])][int(trip["to"])])
        assert 300 <= float(trip["shortest_m"]) <= 1500
        walked, at = [streets[int(i)] for i in trip["streets"].split()], trip["from"]
        for street in walked:
            assert at in (street["from"], street["to"])
            at = street["to"] if at == street["from"] else street["from"]
        assert (at == trip["to"]) == (trip["arrived"] == "1")
        assert float(trip["length_m"]) == pytest.approx(sum(float(s["length_m"]) for s in walked))


def test_a_trip_between_two_points_counts_its_turns():
    west, east, north = "-0.6417,35.698", "-0.6395,35.698", "-0.6406,35.6989"
    straight = routes(PLAIN, "--from", west, "--to", east, "--repeat", 3)
    assert [(round(float(t["length_m"])), t["turns"]) for t in straight] == [(200, "0")] * 3
    assert routes(CASES / "loop.osm", "--from", "-0.6384,35.698", "--to", "-0.6406,35.698")[0]["turns"] == "0"
    assert routes(CASES / "loop.osm", "--from", "-0.6384,35.698", "--to", north)[0]["turns"] == "1"


def test_impossible_trips_are_refused():
    assert "longitude first" in refusal("route", PLAIN, "--from", "35.698,-0.6417", "--to", "-0.6395,35.698")
    assert "no street joins" in refusal(
        "route", CASES / "lone-ring.osm", "--from", "-0.6417,35.698", "--to", "-0.6372,35.697"
    )
    assert "--min-distance" in refusal("route", PLAIN, "--random", 1, "--min-distance", 900)


def test_a_map_too_small_for_the_usual_distances_still_gives_random_trips():
    assert len(routes(PLAIN, "--random", 7)) == 7
