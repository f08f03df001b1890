"""Trajectories, and the files of wend route."""

import json
import math
from collections import Counter
from itertools import groupby, pairwise

import pytest
from helpers import DEMO, ROOT, routes, rows, run

METRES_PER_DEGREE = (109_639, 110_608)  # At the demo town.


def metres(a, b):
    return math.hypot((a[0] - b[0]) * METRES_PER_DEGREE[0], (a[1] - b[1]) * METRES_PER_DEGREE[1])


def place(row):
    return float(row["x"]), float(row["y"])


def test_tracks_cover_the_counted_time_at_walking_speed(tmp_path):
    (tmp_path / "steady.ini").write_text("[archetype]\nspeed_spread = 0")
    run(
        DEMO, tmp_path, "--scenario", tmp_path / "steady.ini", "--people", 50, "--duration", "20m", "--trajectories", 20
    )
    tracks = {agent: list(track) for agent, track in groupby(rows(tmp_path / "trajectories.csv"), lambda r: r["agent"])}
    assert list(tracks) == [str(agent) for agent in range(20)]
    walking_s = waiting_s = 0
    for track in tracks.values():
        assert float(track[0]["time_s"]) >= 0 and float(track[-1]["time_s"]) <= 1200
        for a, b in pairwise(track):
            took_s, went_m = float(b["time_s"]) - float(a["time_s"]), metres(place(a), place(b))
            assert took_s > 0
            if a["trip"] == b["trip"] and went_m < 0.03:
                waiting_s += took_s
            elif a["trip"] == b["trip"]:
                walking_s += took_s
                assert went_m == pytest.approx(1.34 * took_s, rel=0.005, abs=0.14)
    assert walking_s + waiting_s > 0.97 * 20 * 1200 and 0 < waiting_s < 0.1 * walking_s


@pytest.mark.parametrize("backend", ["cpu", "pocl", "reference"])
def test_the_tracks_of_all_agents_are_the_crowd_that_was_simulated(backend, backend_flags, tmp_path):
    """A few trips find no track free, since more than the mean number are sometimes out."""
    flags = ["--scenario", ROOT / "maps" / "thesis-mix.ini", "--agents", 300, "--people", 9000, "--duration", "30m"]
    found = run(DEMO, tmp_path, *flags, "--trajectories", 300, *backend_flags(backend))
    walked = {(row["agent"], row["trip"]) for row in rows(tmp_path / "trajectories.csv")}
    assert 0.9 <= len(walked) / found["trips_started"] <= 1 and len(Counter(agent for agent, _ in walked)) == 300
    assert found["result_hash"] == run(DEMO, tmp_path / "untracked", *flags)["result_hash"]


def test_route_draws_its_trips_and_writes_lines_of_their_lengths(tmp_path):
    trips = routes(DEMO, "--random", 5, "--strategy", "directed", "-o", tmp_path)
    assert (tmp_path / "routes.png").read_bytes().startswith(b"\x89PNG")
    features = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    assert len(features) == 10
    for feature in features:
        about, line = feature["properties"], feature["geometry"]["coordinates"]
        expected_m = float(trips[about["trip"]][{"walked": "length_m", "shortest": "shortest_m"}[about["path"]]])
        assert sum(metres(a, b) for a, b in pairwise(line)) == pytest.approx(expected_m, rel=1e-3)
