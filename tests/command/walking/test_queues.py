"""Queues take room, hold up whoever passes, and always clear. Crossings take time."""

import math

import pytest
from gis import layer, middles, typed
from helpers import degrees, draw, routes, rows, run, wend


def scenario(folder, events, crowd="agents = 1\npeople = 1", more=""):
    text = f"[crowd]\n{crowd}\n[archetype]\nspeed_spread = 0\n{more}\n"
    for number, (start, end, people, over) in enumerate(events):
        text += f"[event {number}]\nat = {typed(start)}\nto = {typed(end)}\npeople = {people}\nover = {over}\n"
    (folder / "s.ini").write_text(text)
    return ["--scenario", folder / "s.ini"]


def paths(folder, streets, **columns):
    lines = [list(line) for line in streets]
    return layer(folder / "a.geojson", lines, width=list(streets.values()), highway=["path"] * len(lines), **columns)


def test_a_queue_backs_up_and_holds_those_who_only_pass_by(tmp_path):
    streets = {((0, 0), (60, 0)): 4, ((60, 0), (70, 0)): 1, ((60, 0), (60, 40)): 4, ((-100, 0), (0, 0)): 20}
    streets |= {((0, 0), (0, 40)): 4}
    passers = ((0, 40), (60, 40), 10, "10m")
    alone = run(paths(tmp_path, streets), tmp_path, *scenario(tmp_path, [passers]))["events"][0]["clear_s"]
    found = run(paths(tmp_path, streets), tmp_path, *scenario(tmp_path, [passers, ((-100, 0), (70, 0), 3000, "3m")]))
    assert found["events"][0]["clear_s"] > alone + 300
    assert found["events"][1]["clear_s"] == pytest.approx(3000 / 1.3 + 170 / 1.34, rel=0.03)
    assert middles(tmp_path)[30, 0]["peak_density_per_m2"] == pytest.approx(4, abs=0.3)
    assert middles(tmp_path)[30, 0]["level_of_service"] == "F"


@pytest.mark.parametrize("backend", ["cpu", "reference"])
def test_a_burst_that_reaches_a_pinch_within_one_window_still_queues(backend, tmp_path):
    streets = {((0, 0), (4, 0)): 12, ((4, 0), (7, 0)): 11, ((7, 0), (10, 0)): 1, ((10, 0), (20, 0)): 10}
    flags = scenario(tmp_path, [((0, 0), (20, 0), 100, "2")])
    found = run(paths(tmp_path, streets), tmp_path, *flags, "--backend", backend)
    assert found["events"][0]["clear_s"] == pytest.approx(100 / 1.3 + 20 / 1.34, abs=10)


def test_opposing_crowds_share_a_street_and_clear(tmp_path):
    streets = {((-100, 0), (0, 0)): 3, ((0, 0), (30, 0)): 1, ((30, 0), (130, 0)): 3}
    events = [((-100, 0), (130, 0), 2000, "1m"), ((130, 0), (-100, 0), 2000, "1m")]
    found = run(paths(tmp_path, streets), tmp_path, *scenario(tmp_path, events))
    assert [event["arrived"] for event in found["events"]] == [2000, 2000]
    assert [event["clear_s"] for event in found["events"]] == pytest.approx([4000 / 1.3 + 170] * 2, rel=0.08)
    assert max(street["peak_density_per_m2"] for street in middles(tmp_path).values()) <= 5.4


def test_a_ring_of_full_streets_clears_and_says_that_it_locked(tmp_path, backend_flags):
    corners = [(0, 0), (40, 0), (40, 40), (0, 40)]
    gates = [(-50, -50), (90, -50), (90, 90), (-50, 90)]
    streets = {(corners[i], corners[(i + 1) % 4]): 2 for i in range(4)} | {(gates[i], corners[i]): 6 for i in range(4)}
    town = paths(tmp_path, streets, **{"oneway:foot": ["yes"] * 4 + [None] * 4})
    flags = scenario(tmp_path, [(gates[i], gates[(i + 3) % 4], 1500, "1m") for i in range(4)])
    found = run(town, tmp_path, *flags)
    assert [event["arrived"] for event in found["events"]] == [1500] * 4
    assert any("gridlock" in line for line in found["warnings"])
    assert run(town, tmp_path, *flags, *backend_flags("reference"))["result_hash"] == found["result_hash"]


def test_demand_that_exceeds_a_street_all_the_time_is_warned_of_and_stays_bounded(tmp_path):
    streets = {((-300, 0), (0, 0)): 30, ((0, 0), (20, 0)): 1, ((20, 0), (320, 0)): 30}
    town = paths(tmp_path, streets, name=[None, "Neck", None])
    found = [run(town, tmp_path, "--agents", 4000, "--duration", hours) for hours in ("4h", "8h")]
    assert any("Neck" in line and "than can pass" in line for line in found[0]["warnings"])
    assert found[0]["trips_abandoned"] > 0 and found[1]["trips_under_way"] < 1.2 * found[0]["trips_under_way"]
    assert middles(tmp_path)[10, 0]["flow_per_hour"] == pytest.approx(1.3 * 3600, rel=0.1)


def with_node_tags(path, at, tags):
    lon, lat = degrees(at).split(",")
    node = f'lon="{lon}" lat="{lat}"'
    inside = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    assert node in path.read_text()
    path.write_text(path.read_text().replace(f"{node}/>", f"{node}>{inside}</node>"))
    return path


def crossroads(folder, road, tags):
    """A path of 268 m, which takes 200 s, across the middle of a road."""
    path = ([(-134, 0), (0, 0), (134, 0)], {"highway": "footway", "width": "4"})
    town = draw(folder / "a.osm", [path, ([(0, -50), (0, 0), (0, 50)], {"highway": road})])
    return with_node_tags(town, (0, 0), tags)


def across(folder, people, over, more=""):
    ends = f"at = {degrees((-134, 0))}\nto = {degrees((134, 0))}"
    text = f"[crowd]\nagents = 1\npeople = 1\n[archetype]\nspeed_spread = 0\n{more}\n"
    (folder / "s.ini").write_text(f"{text}[event e]\n{ends}\npeople = {people}\nover = {over}\n")
    return ["--scenario", folder / "s.ini"]


SIGNALS = {"crossing": "traffic_signals", "cycle_s": 80, "green_s": 11}
GAP_S = 7 / 1.34 + 2


@pytest.mark.parametrize(
    ("road", "tags", "wait_s"),
    [
        ("primary", SIGNALS, 29.8),
        ("primary", {"crossing": "traffic_signals"}, 19.6),
        ("primary", {}, 16.0),
        ("primary", {"crossing": "zebra"}, 1.9),
        ("primary", {"crossing": "island"}, 3.7),
        ("primary", {"crossing": "unmarked", "traffic_per_hour": 600}, 6.8),
        ("residential", {}, 0.8),
        ("secondary", {}, (math.exp(700 / 3600 * GAP_S) - 1) * 3600 / 700 - GAP_S),
    ],
)
def test_a_crossing_has_the_wait_of_its_control_and_its_traffic(road, tags, wait_s, tmp_path):
    town = crossroads(tmp_path, road, tags)
    run(town, tmp_path, *across(tmp_path, 400, "40m"), "--trajectories", 400)
    tracks = {}
    for point in rows(tmp_path / "trajectories.csv"):
        tracks.setdefault((point["agent"], point["trip"]), []).append((float(point["time_s"]), float(point["x"])))
    whole = [track[-1][0] - track[0][0] for track in tracks.values() if track[-1][1] - track[0][1] > 0.0024]
    assert len(whole) > 200 and sum(whole) / len(whole) - 200 == pytest.approx(wait_s, abs=0.3, rel=0.05)


def test_signals_release_people_in_platoons_and_pass_only_what_their_green_allows(tmp_path):
    town = crossroads(tmp_path, "primary", SIGNALS)
    run(town, tmp_path, *across(tmp_path, 400, "40m"), "--trajectories", 400)
    ends = [float(p["time_s"]) for p in rows(tmp_path / "trajectories.csv") if float(p["x"]) > 0.0012]
    assert len(ends) > 200 and len({int(end % 80) for end in ends}) <= 14
    found = run(town, tmp_path, *across(tmp_path, 2000, "5m"))
    assert found["events"][0]["clear_s"] == pytest.approx(2000 / (4 * 1.3 * 11 / 80) + 200, rel=0.06)


def test_the_usual_crowd_waits_at_signals_as_it_does_in_the_reference(tmp_path):
    town, flags = crossroads(tmp_path, "primary", SIGNALS), ["--agents", 5000, "--people", 10, "--duration", "5m"]
    expected = run(town, tmp_path, *flags, "--backend", "reference")["result_hash"]
    assert run(town, tmp_path, *flags)["result_hash"] == expected


def test_a_wait_sends_people_to_a_zebra_if_that_is_quicker(tmp_path):
    def length_m(tags):
        ways = [([(-120, 0), (-100, 0), (0, 0), (100, 0), (120, 0)], {"highway": "footway"})]
        ways += [([(-100, 0), (-10, 50), (0, 50), (10, 50), (100, 0)], {"highway": "footway"})]
        ways += [([(0, -50), (0, 0), (0, 50), (0, 90)], {"highway": "trunk"})]
        town = with_node_tags(draw(tmp_path / "a.osm", ways), (0, 50), tags)
        ends = ["--from", degrees((-100, 0)), "--to", degrees((100, 0))]
        return float(routes(town, *ends, "--strategy", "shortest")[0]["length_m"])

    assert length_m({}) == pytest.approx(200, abs=1) and length_m({"crossing": "zebra"}) == pytest.approx(226, abs=1)


@pytest.mark.parametrize(("tags", "per_min"), [({"barrier": "turnstile"}, 30), ({"door": "hinged"}, 50)])
def test_a_turnstile_or_a_door_keeps_its_rate_in_a_map_file_and_through_an_edit(tags, per_min, tmp_path):
    town = draw(tmp_path / "a.osm", [([(-134, 0), (0, 0), (134, 0)], {"highway": "footway", "width": "10"})])
    wend("build", with_node_tags(town, (0, 0), tags), "-o", tmp_path / "a.wend")
    link = f"[link loop]\nline = {degrees((-60, 0))} {degrees((-45, 40))} {degrees((-30, 0))}"
    for more in ("", link):
        found = run(tmp_path / "a.wend", tmp_path / "out", *across(tmp_path, 600, "1m", more))
        assert found["events"][0]["clear_s"] == pytest.approx(600 / per_min * 60 + 200, rel=0.03)
