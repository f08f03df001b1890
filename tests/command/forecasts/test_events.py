"""Events, and the queues that they make."""

import csv

import pytest
from gis import layer, middles, typed
from helpers import DEMO, refusal, rows, run

# 134 m of wide street, which takes 100 s, then 13.4 m of narrow, and 134 m of wide again.
CORRIDOR = [[(0, 0), (134, 0)], [(134, 0), (147.4, 0)], [(147.4, 0), (281.4, 0)]]


def stadium(folder, width, *flags, **settings):
    settings = {"at": typed((0, 0)), "to": typed((281.4, 0)), "people": 2600, "over": "100", **settings}
    lines = "".join(f"{key} = {value}\n" for key, value in settings.items())
    (folder / "s.ini").write_text(f"[crowd]\ncrowding = no\n[archetype]\nspeed_spread = 0\n[event match]\n{lines}")
    town = layer(
        folder / "a.geojson",
        CORRIDOR,
        width=[50, width, 50],
        highway=["pedestrian", "path", "pedestrian"],
        name=["", "Gate", ""],
    )
    return run(town, folder, "--scenario", folder / "s.ini", "--agents", 1, *flags)


@pytest.mark.parametrize("direction", ["leave", "arrive"])
@pytest.mark.parametrize(("width", "clear_s"), [(2, 1210), (4, 710), (40, 310)])
def test_a_street_passes_what_its_width_allows(width, clear_s, direction, tmp_path):
    """2,600 people take 1,000 s to pass 2 m at 1.3 a metre a second, and the walk takes 210 s."""
    found = stadium(tmp_path, width, direction=direction, start="5m")
    assert found["events"] == [
        {"name": "match", "people": 2600, "clear_s": pytest.approx(clear_s, abs=4), "arrived": 2600, "abandoned": 0}
    ]
    gate = middles(tmp_path)[141, 0]
    assert gate["flow_of_events"] == 2600 <= gate["flow"] and gate["flow_per_hour"] == pytest.approx(2600, abs=40)
    assert [place["name"] for place in found["worst_places"]] == (["Gate"] if width < 40 else [])
    if width < 40:
        # Those who come within one window are called in any order.
        assert gate["longest_wait_s"] == pytest.approx(clear_s - 310, abs=10)
        assert gate["people_per_m_min"] == pytest.approx(78, abs=1) and gate["level_of_service"] == "E"


def test_an_event_that_outlasts_the_run_is_still_timed(tmp_path):
    found = stadium(tmp_path, 2, "--duration", "10m")
    assert found["events"][0]["clear_s"] == pytest.approx(1210, abs=4) and any(
        "longer --duration" in line for line in found["warnings"]
    )
    assert middles(tmp_path)[141, 0]["flow_of_events"] == pytest.approx(2.6 * (600 - 105), abs=8)


def test_events_have_one_answer_and_repeat_from_their_folder(tmp_path, backend_flags):
    counts = list(csv.DictReader(DEMO.with_name("demo-counts.csv").read_text().splitlines()[2:]))
    (tmp_path / "s.ini").write_text(
        "".join(f"[event {i}]\nat = {counts[i]['lon']},{counts[i]['lat']}\npeople = 3000\nover = 2m\n" for i in (0, 9))
    )
    flags = ["--scenario", tmp_path / "s.ini", "--agents", 1000, "--duration", "20m"]
    found = [run(DEMO, tmp_path / name, *flags, *backend_flags(name)) for name in ("cpu", "reference", "pocl")]
    found.append(run(DEMO, tmp_path / "again", "--scenario", tmp_path / "cpu" / "scenario.ini", "--threads", 1))
    assert len({(result["result_hash"], str(result["events"])) for result in found}) == 1
    assert all(event["arrived"] == 3000 for event in found[0]["events"])


def test_an_event_of_a_whole_day_falls_in_its_own_hour(tmp_path):
    stadium(tmp_path, 40, "--day", hour=21)
    gate = str(middles(tmp_path)[141, 0]["id"])
    flows = {int(row["hour"]): float(row["flow_per_hour"]) for row in rows(tmp_path / "hours.csv") if row["id"] == gate}
    assert flows.pop(21) == pytest.approx(2600, abs=40) and max(flows.values()) < 100


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("people = 5", "needs at"),
        ("at = 1,2", "off the map"),
        (f"at = {typed((0, 0))}\nto = ferries", "no places of the kind"),
    ],
)
def test_a_wrong_event_is_named(settings, cause, tmp_path):
    (tmp_path / "s.ini").write_text(f"[event gig]\n{settings}\n")
    said = refusal("run", layer(tmp_path / "a.geojson", CORRIDOR), "--scenario", tmp_path / "s.ini", "-o", tmp_path)
    assert "[event gig]" in said and cause in said


def test_step_free_guests_go_only_where_they_can_while_others_go_anywhere(tmp_path):
    lines = [[(0, 0), (100, 0)], [(100, 0), (120, 0)], [(120, 0), (900, 0)]]
    town = layer(tmp_path / "a.geojson", lines, highway=["path", "steps", "path"])
    by_steps = []
    for others in ("", "[archetype wheeled]\nshare = 1\nstep_free = yes\n"):
        event = f"[event match]\nat = {typed((0, 0))}\npeople = 1000\nover = 30m\n"
        (tmp_path / "s.ini").write_text(f"[archetype walking]\nshare = 1\n{others}{event}")
        found = run(town, tmp_path, "--scenario", tmp_path / "s.ini", "--agents", 1)["events"][0]
        assert (found["arrived"], found["abandoned"]) == (1000, 0)
        by_steps.append(middles(tmp_path)[110, 0]["flow_of_events"])
    assert by_steps[0] > 500 and by_steps[1] == pytest.approx(by_steps[0] / 2, rel=0.15)
