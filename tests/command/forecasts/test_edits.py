"""An edit changes only what it reaches, and says what it cuts off."""

import math
import statistics

import pytest
from gis import features, grid, layer, middles, typed
from helpers import rows, run, summary, wend


def before_and_after(town, folder, edit, *flags):
    (folder / "edit.ini").write_text(edit)
    run(town, folder / "before", *flags)
    after = run(town, folder / "after", *flags, "--scenario", folder / "edit.ini")
    wend("compare", folder / "before", folder / "after", "-o", folder / "change")
    return after, middles(folder / "change")


def ladder(path, rungs=60):
    rails = [[(100 * i, y) for i in range(rungs)] for y in (0, 100)]
    return layer(path, rails + [[(100 * i, 0), (100 * i, 100)] for i in range(rungs)])


@pytest.mark.parametrize(
    "edit", [f"[close it]\nat = {typed((250, 0))}", f"[link it]\nline = {typed((200, 0), (300, 100))}"]
)
def test_far_streets_have_the_very_same_flow(edit, tmp_path):
    _, streets = before_and_after(ladder(tmp_path / "a.geojson"), tmp_path, edit, "--agents", 3000, "--people", 300)
    far = [street for (x, _), street in streets.items() if x > 4300]
    assert statistics.mean(street["change"] == 0 for street in far) >= 0.9
    assert any(street["status"] in ("busier", "quieter") for street in streets.values())
    assert all(street["status"] == "unchanged" for (x, _), street in streets.items() if x > 2000)


def test_paired_runs_have_less_noise_than_runs_with_other_seeds(tmp_path):
    town, flags = grid(tmp_path / "a.geojson", size=10), ["--agents", 3000, "--people", 300]
    _, paired = before_and_after(town, tmp_path, f"[close it]\nat = {typed((50, 100))}", *flags)
    _, apart = before_and_after(town, tmp_path, "[crowd]\nseed = 2", *flags)
    far = [place for place in apart if min(place) > 400]
    assert sum(paired[place]["noise"] for place in far) < 0.3 * sum(apart[place]["noise"] for place in far)
    assert 0.6 < math.sqrt(statistics.mean(street["z"] ** 2 for street in apart.values())) < 1.2


def test_a_part_that_is_cut_off_keeps_its_people_and_is_warned_of(tmp_path):
    town = ladder(tmp_path / "a.geojson", rungs=20)
    edit = f"[close both]\nat = {typed((650, -10), (650, 110))}"
    after, streets = before_and_after(town, tmp_path, edit, "--agents", 3000, "--people", 300)
    assert any("cuts off" in line for line in after["warnings"]) and after["trips_cut_off_per_hour"] > 100
    assert summary(tmp_path / "change")["walking_time"]["trips_cut_off_per_hour"] > 0
    assert streets[250, 0]["flow_per_hour_after"] > 0.5 * streets[250, 0]["flow_per_hour_before"]
    assert streets[750, 0]["status"] == "quieter"


def test_a_closed_street_is_removed_though_another_lies_close_beside_it(tmp_path):
    lines = [[(-50, 0), (0, 0), (100, 0), (150, 0)], [(0, 0), (50, 1.2), (100, 0)]]
    town = layer(tmp_path / "a.geojson", lines, name=["Lane", "Twin"])
    before_and_after(town, tmp_path, "[close it]\nstreet = Twin")
    assert summary(tmp_path / "change")["comparison"]["removed"] == 1


def test_an_edited_map_file_runs_as_its_scenario_did(tmp_path):
    town = grid(tmp_path / "a.geojson")
    after, _ = before_and_after(town, tmp_path, f"[link it]\nline = {typed((100, 100), (250, 200))}")
    assert run(tmp_path / "after" / "network.wend", tmp_path / "again")["result_hash"] == after["result_hash"]


def test_a_replicate_of_an_edit_is_the_run_with_that_seed(tmp_path):
    town, flags = grid(tmp_path / "a.geojson"), ["--agents", 500, "--destinations", 3, "--scenario", tmp_path / "s.ini"]
    (tmp_path / "s.ini").write_text(f"[close it]\nat = {typed((150, 100))}")

    def flows(column, *more):
        run(town, tmp_path, *flags, *more)
        return [float(street[column]) for street in rows(tmp_path / "streets.csv")]

    both = zip(flows("flow"), flows("flow", "--seed", 2), strict=True)
    assert flows("flow_mean", "--replicates", 2) == pytest.approx([(a + b) / 2 for a, b in both], abs=0.01)


def test_the_footbridge_of_helsinki_flags_nothing_far_off_for_more_than_it_carries(data, tmp_path):
    edit = "[link bridge]\nline = 24.9452,60.1761 24.9466,60.1772"
    before_and_after(data / "maps" / "helsinki.osm.pbf", tmp_path, edit)
    streets = rows(tmp_path / "change" / "streets.csv")
    carried = max(float(street["flow_per_hour_after"]) for street in streets if street["status"] == "new")
    flagged = [s for s in streets if s["status"] in ("busier", "quieter") and float(s["noise"]) > 0]
    assert flagged and all(abs(float(s["change"])) <= carried + 2 * float(s["noise"]) for s in flagged)


def test_a_closure_turns_no_other_street_round(data, tmp_path):
    """In so large a map, some junctions are too near each other to be ordered by their places."""
    (tmp_path / "edit.ini").write_text("[close it]\nat = -8.611,41.150")
    lines = []
    for flags in ([], ["--scenario", tmp_path / "edit.ini"]):
        run(data / "maps" / "porto.osm.pbf", tmp_path, "--agents", 100, "--duration", "1m", *flags)
        lines.append({str(s["geometry"]["coordinates"]) for s in features(tmp_path / "streets.geojson")})
    assert len(lines[0] - lines[1]) == 1 and lines[1] <= lines[0]
