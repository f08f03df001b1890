"""The tests of the RiMEA guideline that a network can take. docs/validation.md gives the results."""

import math

import pytest
from gis import layer, middles, typed
from helpers import rows, run, summary

RATE = 1.3  # People a second through each metre of width.


def walk(folder, streets, events, archetype="", crowd="", **columns):
    """`streets` is {line: width}, and each event is (from, to, people, more lines). Gives their times to clear."""
    folder.mkdir(exist_ok=True)
    columns = {"highway": ["path"] * len(streets), **columns}
    town = layer(folder / "town.geojson", [list(line) for line in streets], width=list(streets.values()), **columns)
    text = f"[crowd]\nagents = 1\npeople = 1\n{crowd}\n[archetype]\nspeed_spread = 0\n{archetype}\n"
    for number, (start, end, people, more) in enumerate(events):
        text += f"[event {number}]\nat = {typed(start)}\nto = {typed(end)}\npeople = {people}\n{more}\n"
    (folder / "s.ini").write_text(text)
    found = run(town, folder, "--scenario", folder / "s.ini")
    assert all(event["arrived"] == event["people"] for event in found["events"])
    return [event["clear_s"] for event in found["events"]]


def test_1_one_person_keeps_their_speed_in_a_corridor(tmp_path):
    [took] = walk(tmp_path, {((0, 0), (40, 0)): 2}, [((0, 0), (40, 0), 1, "over = 1")], "speed_m_s = 1.33")
    assert took == pytest.approx(40 / 1.33 + 0.5, abs=1)


@pytest.mark.parametrize(("incline", "speed"), [("up", 0.61), ("down", 0.694)])
def test_2_and_3_one_person_keeps_the_speed_of_stairs(incline, speed, tmp_path):
    """The stair is longer than the guideline's, so that the half second before the start counts for little."""
    event = ((0, 0), (100, 0), 1, "over = 1")
    [took] = walk(tmp_path, {((0, 0), (100, 0)): 2}, [event], highway=["steps"], incline=[incline])
    assert 100 / took == pytest.approx(speed, rel=0.02)


def corridor(folder, per_s, exit_m=10):
    """The density and the speed, from the counted flow, half-way along a corridor 10 m wide."""
    streets = {((100 * i, 0), (100 * i + 100, 0)): 10 for i in range(5)} | {((500, 0), (510, 0)): exit_m}
    stubs = {((100 * i, 0), (100 * i, 5)): 2 for i in range(1, 6)}
    event = ((0, 0), (510, 0), round(per_s * 14400), "over = 4h")
    walk(folder, streets | stubs, [event], crowd="duration = 4h")
    street = middles(folder)[250, 0]
    return street["density_per_m2"], street["flow_per_hour"] / 3600 / 10 / street["density_per_m2"]


@pytest.mark.parametrize("per_s", [6.5, 10.6, 11.9])
def test_4_speed_follows_weidmann_below_capacity(per_s, tmp_path):
    density, speed = corridor(tmp_path, per_s)
    assert density * speed * 10 == pytest.approx(per_s, rel=0.03)
    assert speed == pytest.approx(1.34 * (1 - math.exp(-1.913 * (1 / density - 1 / 5.4))), rel=0.04)


def test_4_a_corridor_behind_a_pinch_packs_and_creeps(tmp_path):
    density, speed = corridor(tmp_path, 10, exit_m=4)
    filling_per_s = 250 * 10 * 4 / 14400
    assert 3 < density <= 4 and density * speed * 10 == pytest.approx(4 * RATE + filling_per_s, rel=0.03)


def test_5_people_start_when_they_are_told_to(tmp_path):
    """Each event's time runs from its own start."""
    events = [((0, 0), (13.4, 0), 1, f"over = 1\nstart = {9 * n + 10}") for n in range(10)]
    assert walk(tmp_path, {((0, 0), (13.4, 0)): 2}, events) == pytest.approx([10.5] * 10, abs=0.1)


def hall(folder, exits):
    """A hall whose exits, each 1 m wide, all lead to one place outside."""
    streets = {((-30, 0), (0, 0)): 20, ((40, 0), (60, 0)): 20}
    for y in exits:
        streets |= {((0, 0), (10, y)): 8, ((10, y), (12, y)): 1, ((12, y), (40, 0)): 8}
    [took] = walk(folder, streets, [((-15, 0), (60, 0), 1000, "over = 10")])
    return took


def test_9_half_the_exits_take_about_twice_as_long(tmp_path):
    walking_s = 80 / 1.34
    four, two = hall(tmp_path / "four", [-15, -5, 5, 15]), hall(tmp_path / "two", [-5, 5])
    assert 1000 / 4 / RATE < four - walking_s < 1.3 * 1000 / 4 / RATE
    assert 1.6 < (two - walking_s) / (four - walking_s) < 2.4


def test_10_people_use_the_exit_that_they_are_given(tmp_path):
    streets = {((5 * i, 0), (5 * i + 5, 0)): 2 for i in range(-1, 6)}
    rooms = [(5 * i, y) for i in range(6) for y in (-4, 4)]
    streets |= {((x, 0), (x, y)): 1 for x, y in rooms}
    events = [(room, (30, 0) if n < 8 else (-5, 0), 2 - (n == 0), "over = 1") for n, room in enumerate(rooms)]
    walk(tmp_path, streets, events)
    found = middles(tmp_path)
    assert [row["flow_of_events"] for (x, y), row in sorted(found.items()) if y == 0 and not 0 < x < 25] == [8, 15]


def test_11_some_take_the_far_exit_once_the_near_one_jams(tmp_path):
    streets = {((-30, 0), (0, 0)): 20, ((0, 0), (10, 0)): 10, ((10, 0), (12, 0)): 1, ((12, 0), (40, 0)): 10}
    streets |= {((0, 0), (10, 60)): 10, ((10, 60), (12, 60)): 1, ((12, 60), (40, 0)): 10, ((40, 0), (60, 0)): 20}
    for people, least, most in [(20, 0, 0), (1000, 200, 499)]:
        walk(tmp_path, streets, [((-15, 0), (60, 0), people, "over = 2m")])
        far = float(max(rows(tmp_path / "streets.csv"), key=lambda row: float(row["length_m"]))["flow_of_events"])
        assert least <= far <= most
    judged = run(
        tmp_path / "town.geojson", tmp_path / "judged", "--scenario", tmp_path / "s.ini", "--backend", "reference"
    )
    assert judged["result_hash"] == summary(tmp_path)["result_hash"]


def test_12_only_the_first_of_two_like_pinches_jams(tmp_path):
    streets = {((0, 0), (10, 0)): 10, ((10, 0), (16, 0)): 1, ((16, 0), (26, 0)): 10, ((26, 0), (30, 0)): 1}
    walk(tmp_path, streets, [((5, 0), (30, 0), 150, "over = 5")], highway=["pedestrian", "path"] * 2)
    found = middles(tmp_path)
    assert found[13, 0]["longest_wait_s"] > 90 and found[28, 0]["longest_wait_s"] < 15


def test_13_a_crowd_jams_at_the_foot_of_a_stair(tmp_path):
    streets = {((0, 0), (20, 0)): 2, ((20, 0), (30, 0)): 2, ((30, 0), (50, 0)): 2}
    event = ((0, 0), (50, 0), 600, "over = 260")
    [level] = walk(tmp_path / "level", streets, [event])
    [stair] = walk(tmp_path, streets, [event], highway=["path", "steps", "path"], incline=[None, "up", None])
    found = middles(tmp_path)
    assert stair > level + 50 and found[25, 0]["longest_wait_s"] > 20 and found[40, 0]["longest_wait_s"] < 10
    assert found[10, 0]["peak_density_per_m2"] > 3


def test_a_stair_passes_seven_tenths_as_many_as_level_ground(tmp_path):
    streets = {((0, 0), (20, 0)): 20, ((20, 0), (23, 0)): 2, ((23, 0), (43, 0)): 20}
    [took] = walk(tmp_path, streets, [((0, 0), (43, 0), 2000, "over = 60")], highway=["path", "steps", "path"])
    assert took == pytest.approx(2000 / (0.7 * RATE * 2) + 35, rel=0.03)


@pytest.mark.parametrize(("aside_m", "archetype", "by_stairs"), [(40, "", 50), (40, "step_free = yes", 0), (5, "", 0)])
def test_14_the_quicker_of_a_stair_and_a_level_way_is_taken(aside_m, archetype, by_stairs, tmp_path):
    streets = {((-10, 0), (0, 0)): 4, ((0, 0), (20, 0)): 2, ((20, 0), (30, 0)): 4, ((0, 0), (10, aside_m), (20, 0)): 2}
    kinds = ["path", "steps", "path", "path"]
    walk(tmp_path, streets, [((-10, 0), (30, 0), 50, "over = 5m")], archetype, highway=kinds)
    found = rows(tmp_path / "streets.csv")
    assert [float(row["flow_of_events"]) for row in found if row["kind"] == "steps"] == [by_stairs]
