"""Trip by trip and in windows are two orders of one walk."""

import pytest
from gis import features
from helpers import DEMO, refusal, rows, run, summary, wend

QUIET = ["--agents", 3000, "--people", 100, "--duration", "10m"]
BUSY = ["--agents", 3000, "--people", 60_000, "--duration", "3m", "--warm-up", "2m"]
IN_WINDOWS, WIDE = {"WEND_WINDOWS": "1"}, {"WEND_WIDE": "1"}


def settings(folder, text):
    (folder / "s.ini").write_text(text)
    return ["--scenario", folder / "s.ini"]


def middle_of_town(folder):
    run(DEMO, folder / "plain", *QUIET)
    streets = features(folder / "plain" / "streets.geojson")
    x, y = max(streets, key=lambda street: street["properties"]["flow"])["geometry"]["coordinates"][0]
    return f"{x},{y}"


@pytest.mark.parametrize("strategy", ["guided", "shortest", "familiar", "directed", "landmark", "fine-to-coarse"])
def test_without_crowding_both_give_the_very_same_streets(strategy, tmp_path):
    flags = [*BUSY, "--strategy", strategy, *settings(tmp_path, "[crowd]\ncrowding = no")]
    by_trips, in_windows = run(DEMO, tmp_path / "a", *flags), run(DEMO, tmp_path / "b", *flags, env=IN_WINDOWS)
    assert (by_trips["schedule"], in_windows["schedule"]) == ("trips", "windows")
    assert by_trips["result_hash"] == in_windows["result_hash"]
    assert rows(tmp_path / "a" / "streets.csv") == rows(tmp_path / "b" / "streets.csv")


@pytest.mark.parametrize(("flags", "schedule"), [(QUIET, "trips"), (BUSY, "windows")])
def test_vectors_of_every_width_walk_as_the_reference_does(flags, schedule, tmp_path):
    expected = run(DEMO, tmp_path, *flags, "--backend", "reference")
    assert expected["schedule"] == schedule
    for env in ({}, {"WEND_CPU": "portable"}):
        found = run(DEMO, tmp_path, *flags, env=env)
        assert (found["schedule"], found["result_hash"]) == (schedule, expected["result_hash"])


@pytest.mark.parametrize(("backend", "env"), [("pocl", {}), ("pocl", WIDE), ("rusticl", {})])
def test_a_device_walks_trips_in_a_few_launches(backend, env, backend_flags, tmp_path):
    found = run(DEMO, tmp_path, *QUIET, *backend_flags(backend), env=env)
    assert found["schedule"] == "trips" and 0 < found["device_launches"] <= 40  # The wide shape takes 480 in windows.
    assert found["result_hash"] == run(DEMO, tmp_path, *QUIET)["result_hash"]


def test_a_crowd_that_is_made_to_walk_trip_by_trip_is_warned_of(tmp_path):
    flags = settings(tmp_path, "[crowd]\nschedule = trips")
    for crowd, is_warned in ((QUIET, False), (BUSY, True)):
        found = run(DEMO, tmp_path, *crowd, *flags)
        assert found["schedule"] == "trips"
        assert any("each other's way" in line for line in found["warnings"]) == is_warned


def test_an_event_needs_windows(tmp_path):
    event = f"[event match]\nat = {middle_of_town(tmp_path)}\npeople = 5\n"
    assert run(DEMO, tmp_path, *QUIET, *settings(tmp_path, event))["schedule"] == "windows"
    flags = settings(tmp_path, f"{event}[crowd]\nschedule = trips")
    assert "auto or windows" in refusal("run", DEMO, *flags, "-o", tmp_path / "out", status=2)


def test_compare_warns_of_runs_with_two_schedules(tmp_path):
    run(DEMO, tmp_path / "before", *QUIET)
    for env, is_warned in (({}, False), (IN_WINDOWS, True)):
        run(DEMO, tmp_path / "after", *QUIET, env=env)
        wend("compare", tmp_path / "before", tmp_path / "after", "-o", tmp_path / "change")
        assert any("schedule" in line for line in summary(tmp_path / "change")["warnings"]) == is_warned
