"""wend validate, calibrate and compare."""

import json
import math
import random

import numpy
import openpyxl
import pytest
from gis import convert, grid, layer, middles, place, typed
from helpers import DEMO, ROOT, refusal, rows, run, summary, wend

GATES = [(50, 100), (250, 200), (300, 350), (450, 400), (100, 450), (200, 150)]
COUNTS = [120, 1234, 2500, 410, 95, 800]


@pytest.fixture(scope="module")
def walked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("walked")
    run(grid(folder / "grid.geojson"), folder)
    return folder


def write_counts(path, gates=GATES, counts=COUNTS):
    path.write_text(
        "id,lon,lat,count\n"
        + "".join(f"g{i},{typed(g)},{c}\n" for i, (g, c) in enumerate(zip(gates, counts, strict=True)))
    )
    return path


def validate(folder, counts, *flags):
    return json.loads(wend("validate", folder, "--counts", counts, "-o", counts.parent / "checked", *flags).stdout)


def test_the_figures_are_those_of_their_definitions(walked, tmp_path):
    fit = validate(walked, write_counts(tmp_path / "c.csv"))
    for figures, name in [(fit, "flow_per_hour"), (fit["baselines"]["betweenness"], "betweenness")]:
        flows = numpy.array([middles(walked)[gate][name] for gate in GATES])
        assert figures["r2_log"] == pytest.approx(
            numpy.corrcoef(numpy.log(flows + flows.mean() / 100), numpy.log(COUNTS))[0, 1] ** 2, abs=1e-5
        )
    flows = numpy.array([middles(walked)[gate]["flow_per_hour"] for gate in GATES])
    assert fit["spearman"] == pytest.approx(
        numpy.corrcoef(numpy.argsort(numpy.argsort([flows, COUNTS])))[0, 1], abs=1e-5
    )
    near = [*flows[:3], *(2 * flows[3:] + 100)]
    assert validate(walked, write_counts(tmp_path / "c.csv", counts=near))["geh_under_5"] == 0.5
    assert (fit["gates"], fit["matched"]) == (6, 6) and "betweenness_angular" in fit["baselines"]


def test_unmatched_gates_are_listed_and_an_empty_count_is_not_zero(walked, tmp_path):
    fit = validate(
        walked, write_counts(tmp_path / "c.csv", [*GATES, (900, 900), (50, 0), (150, 0)], [*COUNTS, 5, "", 0])
    )
    assert fit["matched"] == 7 and "g0" in fit["near_edge"]
    assert fit["unmatched"] == [
        {"id": "g6", "reason": "no street is within reach"},
        {"id": "g7", "reason": "its count is missing"},
    ]


def test_a_line_gate_sums_what_it_crosses_and_a_point_gate_can_take_its_pavements(tmp_path):
    rails = [[(0, y), (200, y)] for y in (-8, 0, 8)] + [[(x, -99), (x, -8), (x, 0), (x, 8), (x, 99)] for x in (0, 200)]
    run(layer(tmp_path / "a.geojson", rails), tmp_path)
    flows = [middles(tmp_path)[100, y]["flow_per_hour"] for y in (0, 8, -8)]
    gates = layer(tmp_path / "gates.geojson", [[(100, -4), (100, 12)], (100, 1)], count=[10, 20])
    for flags, expected in [([], [sum(flows[:2]), flows[0]]), (["--pavements", 10], [sum(flows[:2]), sum(flows)])]:
        validate(tmp_path, gates, *flags)
        found = [float(g["flow_per_hour"]) for g in rows(tmp_path / "checked" / "gates.csv")]
        assert found == pytest.approx(expected, abs=0.002)  # Each is rounded to 0.001.


def as_saved(head, spell, delimiter=","):
    lines = [
        delimiter.join([f"g{i}", *spell(*(f"{v:.8f}" for v in place(g)), c)])
        for i, (g, c) in enumerate(zip(GATES, COUNTS, strict=True))
    ]
    return head + "\r\n" + "\r\n".join(lines) + "\r\n"


def continental(x, y, count):
    return x.replace(".", ","), y.replace(".", ","), f"{count:,}".replace(",", ".")


SAVED = {
    "excel": as_saved("ID,Longitude,Latitude,Count", lambda x, y, c: (x, y, f'"{c:,}"')).encode("utf-8-sig"),
    "continental": as_saved("Zählung, Mai\r\n\r\nid;X;Y;count", continental, ";").encode("cp1252") + b";;;\r\n",
    "unicode text": as_saved(
        "id\t lng \tLAT\tPedestrians (per hour)", lambda x, y, c: (x, f" {y}", f"{c:,}".replace(",", "\xa0")), "\t"
    ).encode("utf-16"),
    "title that names columns": as_saved("# id, lon, lat and count\r\nid;lon;lat;count", continental, ";").encode(),
    "header again": as_saved("id,lon,lat,count", lambda *cells: map(str, cells))
    .replace("g3", "id,lon,lat,count\r\ng3")
    .encode(),
    "well-known text": as_saved("id,geometry,count", lambda x, y, c: (f"POINT ({x} {y})", str(c))).encode(),
    "latitude first": as_saved("sep=;\r\nid;lat;lon;count", lambda x, y, c: (y, x, f"{c}.0"), ";").encode(),
}


@pytest.mark.parametrize("form", [*SAVED, "xlsx", "projected", "gpkg"])
def test_counts_read_the_same_however_they_were_saved(form, walked, tmp_path):
    expected, path, flags = validate(walked, write_counts(tmp_path / "c.csv")), tmp_path / "Mes données.CSV", []
    points = layer(tmp_path / "c.geojson", GATES, id=[f"g{i}" for i in range(6)], count=COUNTS)
    if form in SAVED:
        path.write_bytes(SAVED[form])
    elif form == "xlsx":
        book, path = openpyxl.Workbook(), tmp_path / "c.xlsx"
        for row in [
            ["Survey"],
            [],
            ["id", "Lon", "Lat", "Count"],
            *([f"g{i}", *place(g), COUNTS[i]] for i, g in enumerate(GATES)),
        ]:
            book.active.append(row)
        book.create_sheet("Empty")
        book.save(path)
    elif form == "gpkg":
        path = convert(points, tmp_path / "c.gpkg", "-t_srs", "EPSG:3857")
    else:
        path, flags = (
            convert(points, tmp_path / "p.csv", "-t_srs", "EPSG:32632", "-lco", "GEOMETRY=AS_XY"),
            ["--crs", "32632"],
        )
    assert validate(walked, path, *flags) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lon,lat,count\n0.001,10.001,5", "latitude and longitude swapped"),
        ("x,y,count\n611000,100,5", "--crs"),
        ("lon;lat;count\n10,0012;0,0009;1,234", 'line 2: "1,234" in column "count" is ambiguous'),
        ("lon,lat,count\n\n10.001,0.001,many", 'line 3: "many" in column "count" is not a number'),
        ("lon,lat,count\n10.001,0.001,-4", "is negative"),
        ("lon,lat,count\n10.001,0.001,1,234", "line 2: there are 4 cells"),
        ('lon,lat,count\n10.001,0.001,"5\n', "line 2: a quotation mark"),
        ("lon,lat,seen\n10.001,0.001,5", 'no column "count". Its columns are: "lon", "lat", "seen"'),
        ("id,count\n1,5", "lon and lat"),
        ("lon,lat,count\n11,1,5", "none of its 1 gates"),
        ("", "is empty"),
    ],
)
def test_counts_that_cannot_be_trusted_are_refused(text, words, walked, tmp_path):
    (tmp_path / "c.csv").write_text(text)
    assert words in refusal("validate", walked, "--counts", tmp_path / "c.csv", "-o", tmp_path)


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    """A town whose counts come from a known crowd: 300 people, three quarters of them bound for a market."""
    folder = tmp_path_factory.mktemp("surveyed")
    layer(folder / "market.geojson", [(150, 600)])
    trips = "[places market]\nfile = market.geojson\n[trips about]\nshare = {}\n[trips market]\nto = market\nshare = {}"
    (folder / "truth.ini").write_text(trips.format(1, 3))
    (folder / "guess.ini").write_text(trips.format(1, 1))
    run(grid(folder / "town.geojson", 8), folder, "--scenario", folder / "truth.ini", "--people", 300, "--seed", 9)
    return folder


def calibrate(surveyed, counts, folder):
    gates = [g for g in middles(surveyed) if sum(c % 100 == 50 for c in g) == 1][::2]
    path = write_counts(folder / "c.csv", gates, counts([middles(surveyed)[g]["flow_per_hour"] for g in gates]))
    wend("calibrate", surveyed / "town.geojson", "--counts", path, "--scenario", surveyed / "guess.ini", "-o", folder)
    return json.loads((folder / "fit.json").read_text())


def test_calibrating_recovers_a_known_crowd_and_its_scenario_reproduces_the_fit(surveyed, tmp_path):
    fit = calibrate(surveyed, list, tmp_path)
    assert fit["trips"]["market"] == pytest.approx(0.75, abs=0.04) and fit["people"] == pytest.approx(300, rel=0.06)
    assert min(fit["cv_r2_log"], fit["spatial_cv_r2_log"], fit["geh_under_5"]) > 0.9
    again = run(surveyed / "town.geojson", tmp_path / "again", "--scenario", tmp_path / "scenario.ini")
    assert again["result_hash"] == summary(tmp_path)["result_hash"]
    assert "guess" not in str(fit["warnings"] + summary(tmp_path)["warnings"] + again["warnings"])
    assert validate(tmp_path / "again", tmp_path / "c.csv")["r2_log"] == fit["r2_log"]


def test_a_district_that_the_model_gets_wrong_is_corrected_and_the_scenario_keeps_that(surveyed, tmp_path):
    truth = {
        at: street["flow_per_hour"] * (4 if at[0] > 350 and at[1] < 350 else 1)
        for at, street in middles(surveyed).items()
        if sum(c % 100 == 50 for c in at) == 1
    }
    gates, others = list(truth)[::2], list(truth)[1::2]
    path = write_counts(tmp_path / "c.csv", gates, [truth[g] for g in gates])
    town = surveyed / "town.geojson"
    wend("calibrate", town, "--counts", path, "--scenario", surveyed / "guess.ini", "-o", tmp_path / "fitted")
    run(town, tmp_path / "again", "--scenario", tmp_path / "fitted" / "scenario.ini")
    fitted, again = middles(tmp_path / "fitted"), middles(tmp_path / "again")
    assert all(fitted[at]["flow_per_hour"] == again[at]["flow_per_hour"] for at in truth)
    errors = [math.log(fitted[at]["flow_per_hour"] / truth[at]) for at in others]
    uncorrected = [error - math.log(fitted[at]["correction"]) for at, error in zip(others, errors, strict=True)]
    assert numpy.var(errors) < numpy.var(uncorrected) / 2


def test_a_correction_multiplies_the_people_by_its_weight_less_its_decay(tmp_path):
    town = grid(tmp_path / "town.geojson")
    plain = "[crowd]\nbackground_per_hour = 10\npeople = 100\n"
    (tmp_path / "plain.ini").write_text(plain)
    (tmp_path / "s.ini").write_text(f"{plain}[corrections]\npoints = {typed((50, 100))},0.5\ndecay_m = 200")
    run(town, tmp_path / "before", "--scenario", tmp_path / "plain.ini")
    run(town, tmp_path / "after", "--scenario", tmp_path / "s.ini")
    before, after = middles(tmp_path / "before"), middles(tmp_path / "after")
    for at, factor in (((50, 100), math.exp(0.5)), ((250, 100), math.exp(0.5 / math.e))):
        assert after[at]["flow"] == before[at]["flow"] and after[at]["correction"] == pytest.approx(factor, abs=1e-3)
        assert after[at]["flow_per_hour"] == pytest.approx(factor * before[at]["flow_per_hour"], rel=1e-3)


def test_corrections_that_are_garbled_are_refused_and_those_of_another_town_get_a_warning(tmp_path):
    town, settings = grid(tmp_path / "town.geojson"), tmp_path / "s.ini"
    for points in ("10,0", "10,0,1,2", "10,0,nan", "10,0,1 x", "10,0,1e9", "500000,0,1"):
        settings.write_text(f"[corrections]\npoints = {points}")
        assert "X,Y,WEIGHT" in refusal("run", town, "--scenario", settings, "-o", tmp_path / "out")
    settings.write_text("[corrections]\npoints = 11,1,0.5 -170,0,1")
    assert "another town" in str(run(town, tmp_path / "out", "--scenario", settings)["warnings"])


def test_shuffled_counts_get_no_credit_out_of_fold(surveyed, tmp_path):
    luck = random.Random(1)
    fits = [calibrate(surveyed, lambda flows: luck.sample(flows, len(flows)), tmp_path) for _ in range(6)]
    assert numpy.mean([fit["cv_r2_log"] for fit in fits]) < 0


def test_counts_that_would_jam_the_streets_are_fitted_without_crowding(surveyed, tmp_path):
    fit = calibrate(surveyed, lambda flows: [500 * flow for flow in flows], tmp_path)
    assert fit["r2_log"] > 0.9 and any("--period" in warning for warning in fit["warnings"])


def compare(before, after, folder):
    wend("compare", before, after, "-o", folder)
    return summary(folder)["comparison"]


def test_another_seed_is_only_noise(tmp_path):
    for seed in (1, 2):
        run(DEMO, tmp_path / str(seed), "--seed", seed, "--agents", 20_000, "--people", 2000)
    tally = compare(tmp_path / "1", tmp_path / "2", tmp_path)
    assert tally["unchanged"] == summary(tmp_path / "1")["streets"]
    assert 0.6 < numpy.std([float(s["z"]) for s in rows(tmp_path / "streets.csv")]) < 1.1


def test_a_new_bridge_takes_people_from_its_neighbours(tmp_path):
    run(DEMO, tmp_path / "a", "--people", 3000, "--agents", 50_000)
    run(DEMO, tmp_path / "b", "--people", 3000, "--agents", 50_000, "--scenario", ROOT / "maps" / "new-bridge.ini")
    tally = compare(tmp_path / "a", tmp_path / "b", tmp_path)
    streets = {s["name"]: s for s in rows(tmp_path / "streets.csv")}
    assert (tally["new"], tally["removed"], streets["New Bridge"]["status"]) == (1, 0, "new")
    assert (
        streets["Market Bridge"]["status"] == streets["Park Bridge"]["status"] == "quieter"
        and float(streets["New Bridge"]["change"]) > 0
    )


def test_streets_of_an_edited_map_are_matched_by_where_they_lie(tmp_path):
    rungs = [[(x, 0), (x, 100)] for x in (0, 100, 200, 300)]
    rails = [[(x, y) for x in (-50, 0, 100, 200, 300, 350)] for y in (0, 100)]
    run(layer(tmp_path / "a.geojson", rails + rungs), tmp_path / "a")
    edited = layer(
        tmp_path / "b.geojson", [rungs[3], rungs[1], rungs[0], [(50, 100), (50, 180)], *(r[::-1] for r in rails)]
    )
    run(convert(edited, tmp_path / "b.gpkg", "-t_srs", "EPSG:32632"), tmp_path / "b")
    compare(tmp_path / "a", tmp_path / "b", tmp_path)
    found = middles(tmp_path)
    assert {at: s["status"] for at, s in found.items() if s["status"] in ("new", "removed")} == {
        (50, 140): "new",
        (200, 50): "removed",
    }
    assert math.isclose(found[25, 100]["flow_per_hour_before"], middles(tmp_path / "a")[50, 100]["flow_per_hour"])
    assert "overwrite" in refusal("compare", tmp_path / "a", tmp_path / "b", "-o", tmp_path / "a", status=2)
    assert "wend run" in refusal("compare", tmp_path, tmp_path / "b", "-o", tmp_path / "c")


def test_barnsbury_is_predicted_well_by_the_defaults(data, tmp_path):
    folder = data / "counts" / "barnsbury"
    run(folder / "streets.geojson", tmp_path)
    fit = json.loads(wend("validate", tmp_path, "--counts", folder / "counts.csv").stdout)
    assert fit["matched"] == 109 and fit["r2_log"] > 0.65
    assert fit["r2_log"] > max(of["r2_log"] for of in fit["baselines"].values())


def test_a_validation_neither_overwrites_its_run_nor_outlives_it_unmentioned(tmp_path):
    town, counts = grid(tmp_path / "grid.geojson"), write_counts(tmp_path / "c.csv")
    run(town, tmp_path)
    assert "overwrite" in refusal("validate", tmp_path, "--counts", counts, "-o", tmp_path, status=2)
    wend("validate", tmp_path, "--counts", counts)
    assert any("validation" in warning and "earlier run" in warning for warning in run(town, tmp_path)["warnings"])
