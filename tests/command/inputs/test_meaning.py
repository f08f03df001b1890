"""Maps, tables and edits are read as their authors meant them. tests/data/cases has more."""

import collections
import json
import os
import struct
import subprocess

import pytest
from gis import convert, grid, layer, typed
from helpers import DEMO, analyze, degrees, draw, refusal, routes, rows, run, summary, wend

ROAD = {"highway": "residential"}
WEST, EAST = (100, 0), (400, 0)
WAY_ROUND = ([WEST, (100, 100), (400, 100), EAST], ROAD)
STUBS = [([(50, 0), WEST], ROAD), ([EAST, (450, 0)], ROAD)]


def walks_m(town, *flags):
    """Eastward, and back."""
    ends = ["--from=" + degrees((50, 0)), "--to=" + degrees((450, 0)), "--strategy", "shortest", *flags]
    return [round(float(routes(town, *ends, *more)[0]["length_m"])) for more in ([], ["--reverse"])]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"oneway": "yes"}, [400, 400]),
        ({"oneway:foot": "-1"}, [600, 400]),
        ({"foot:backward": "no"}, [400, 600]),
        ({"access:conditional": "no @ (22:00-06:00)"}, [400, 400]),
        ({"access:conditional": "no @ (Mo-Fr 06:00-20:00)"}, [600, 600]),
        ({"access": "private", "foot:conditional": "yes @ (sunrise-sunset)"}, [400, 400]),
        ({"opening_hours": "Sa,Su 10:00-16:00"}, [600, 600]),
    ],
)
def test_tags_decide_which_way_a_short_cut_is_walked(tags, expected, tmp_path):
    town = draw(tmp_path / "a.osm", [WAY_ROUND, *STUBS, ([WEST, EAST], {"highway": "footway", **tags})])
    assert walks_m(town) == expected
    assert walks_m(convert(town, tmp_path / "a.gpkg")) == expected


@pytest.mark.parametrize(
    ("conveying", "length_m", "expected"),
    [("backward", 30, [600, 400]), ("reversible", 30, [400, 400]), ("reversible", 290, [600, 600])],
)
def test_an_escalator_is_taken_its_own_way_if_that_is_quicker(conveying, length_m, expected, tmp_path):
    top = (100 + length_m, 0)
    cut = [([WEST, top], {"highway": "steps", "conveying": conveying}), ([top, EAST], {"highway": "footway"})]
    town = draw(tmp_path / "a.osm", [WAY_ROUND, *STUBS, *cut])
    assert walks_m(town) == expected
    assert walks_m(convert(town, tmp_path / "a.gpkg")) == expected


@pytest.mark.parametrize("strategy", ["guided", "directed", "landmark", "fine-to-coarse"])
def test_a_crowd_keeps_to_an_escalator_s_direction(strategy, tmp_path):
    escalator = {"highway": "steps", "conveying": "forward"}
    town = draw(tmp_path / "a.osm", [WAY_ROUND, *STUBS, ([WEST, EAST], escalator)])
    (tmp_path / "od.csv").write_text(f"from_x,from_y,to_x,to_y,trips\n{degrees((440, 0))},{degrees((60, 0))},50\n")
    run(town, tmp_path, "--od", tmp_path / "od.csv", "--strategy", strategy)
    flows = {s["kind"]: int(s["flow"]) for s in rows(tmp_path / "streets.csv") if float(s["length_m"]) > 200}
    assert flows["escalator"] == 0 and flows["minor road"] > 0


def test_a_street_keeps_its_kind_and_level(tmp_path):
    kinds = [
        ({"highway": "footway", "footway": "sidewalk"}, "pavement", "0"),
        ({"highway": "footway", "footway": "crossing"}, "crossing", "0"),
        ({"highway": "steps"}, "steps", "0"),
        ({"highway": "path", "bridge": "yes"}, "path", "1"),
        ({"highway": "corridor", "level": "-2"}, "path", "-2"),
        ({"highway": "elevator"}, "lift", "0"),
        ({"highway": "pedestrian"}, "pedestrian street", "0"),
        ({"highway": "secondary"}, "main road", "0"),
        ({"highway": "service"}, "service road", "0"),
    ]
    ways = [([(100 * i, 0), (100 * i + 100, 0)], tags) for i, (tags, _, _) in enumerate(kinds)]
    found = sorted(analyze(draw(tmp_path / "a.osm", ways), tmp_path), key=lambda s: int(s["source_ids"]))
    assert [(s["kind"], s["level"]) for s in found] == [kind[1:] for kind in kinds]


def test_nobody_in_helsinki_walks_down_a_road_with_pavements_or_in_a_lorry_tunnel(data, tmp_path):
    run(data / "maps" / "helsinki.osm.pbf", tmp_path)
    walked = collections.Counter()
    for street in rows(tmp_path / "streets.csv"):
        walked[street["kind"].endswith("road")] += int(street["flow"]) * float(street["length_m"])
    assert walked[True] < 0.02 * walked.total()
    assert summary(tmp_path)["largest_component_m"] > 0.97 * summary(tmp_path)["total_length_m"]


def test_an_export_by_ogr2ogr_gives_the_network_of_its_source(data, tmp_path):
    source = data / "maps" / "campo-grande.osm.gz"
    subprocess.run(["osmium", "cat", source, "-o", tmp_path / "a.osm.pbf"], check=True)
    analyze(source, tmp_path / "osm", "--samples", 16)
    analyze(convert(tmp_path / "a.osm.pbf", tmp_path / "a.gpkg"), tmp_path / "gis", "--samples", 16)
    for key in ("streets", "total_length_m"):
        assert summary(tmp_path / "gis")[key] == pytest.approx(summary(tmp_path / "osm")[key], rel=0.01)


def test_an_overture_rule_holds_only_along_its_part(tmp_path):
    rules = [{"access_type": "denied", "when": {"mode": ["foot"]}, "between": [0.75, 1]}]
    columns = {"subtype": ["road"], "class": ["primary"], "access_restrictions": [rules]}
    columns["road_flags"] = [[{"values": ["is_bridge"], "between": [0, 0.25]}]]
    found = analyze(layer(tmp_path / "a.geojson", [[(0, 0), (400, 0)]], **columns), tmp_path)
    assert sorted((s["length_m"], s["level"]) for s in found) == [("100.00", "1"), ("200.00", "0")]


def test_postgis_s_hexadecimal_shapes_are_read_in_their_own_crs(tmp_path):
    shape = struct.pack("<BIII4d", 1, 0x20000002, 32632, 2, 500_000, 10, 500_200, 10)
    (tmp_path / "a.csv").write_text(f"name,geom\nOne,{shape.hex()}\n")
    assert float(analyze(tmp_path / "a.csv", tmp_path)[0]["length_m"]) == pytest.approx(200 / 0.9996, abs=0.02)


def test_a_pbf_file_may_be_packed_with_lz4(tmp_path):
    subprocess.run(["osmium", "cat", DEMO, "-f", "pbf,pbf_compression=lz4", "-o", tmp_path / "a.pbf"], check=True)
    assert analyze(tmp_path / "a.pbf", tmp_path / "a") == analyze(DEMO, tmp_path / "b")


@pytest.mark.parametrize("order", [1, -1])
def test_the_newest_version_of_a_node_stands(order, tmp_path):
    town = draw(tmp_path / "a.osm", [([(0, 0), (100, 0), (200, 0)], ROAD)])
    at = 'id="2" lon="{}" lat="{}"'.format(*degrees((100, 0)).split(","))
    versions = [f'<node {at} version="1"><tag k="barrier" v="wall"/></node>', f'<node {at} version="2"/>']
    town.write_text(town.read_text().replace(f"<node {at}/>", "".join(versions[::order])))
    assert len(analyze(town, tmp_path)) == 1


def test_a_street_over_the_antimeridian_is_cut_there_in_the_geojson(tmp_path):
    (tmp_path / "a.csv").write_text('name,wkt\nOver,"LINESTRING(179.999 -16.8,-179.999 -16.8)"\n')
    analyze(tmp_path / "a.csv", tmp_path)
    lines = json.loads((tmp_path / "streets.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert sorted(point[0] for line in lines for point in line) == [-180, -179.999, 179.999, 180]


def test_a_ballpark_transformation_and_a_missing_database_are_named(tmp_path):
    (tmp_path / "a.csv").write_text('name,wkt\nOne,"LINESTRING(500000 10,500200 10)"\n')
    flags = ["analyze", tmp_path / "a.csv", "-o", tmp_path, "--crs"]
    assert "ballpark" in wend(*flags, "+proj=utm +zone=32 +ellps=intl +type=crs").stderr
    nowhere = {name: os.devnull for name in ("PROJ_DATA", "PROJ_LIB")}
    assert "proj.db" in wend(*flags, "EPSG:32632", status=1, env=nowhere).stderr


def test_a_comment_may_have_quotes_and_a_key_may_not_be_repeated(tmp_path):
    town = grid(tmp_path / "a.geojson")
    (tmp_path / "p.csv").write_text(f"lon,lat\n{typed((5, 5))}\n")
    (tmp_path / "s.ini").write_text('[places shops]\nfile = "p.csv" ; the "new" list\n')
    assert run(town, tmp_path, "--scenario", tmp_path / "s.ini")["places"] == 1
    (tmp_path / "s.ini").write_text("[crowd]\nseed = 2\n[Crowd]\nSEED = 3\n")
    assert "line 2 has already set it" in refusal("run", town, "-o", tmp_path, "--scenario", tmp_path / "s.ini")


def test_a_long_credit_is_cut_between_characters(tmp_path):
    town = draw(tmp_path / "a.osm", [WAY_ROUND])
    for lead in ("", "x"):
        credit = f'<osm copyright="{lead}{"é" * 400}" '
        (tmp_path / "b.osm").write_text(town.read_text().replace("<osm ", credit), encoding="utf-8")
        assert run(tmp_path / "b.osm", tmp_path)["credit"].endswith("é")


def test_places_are_added_and_a_census_is_advised_to_replace(tmp_path):
    places = [(x, y) for x in range(-900, 901, 150) for y in range(-900, 901, 150)]
    census = tmp_path / "homes.csv"
    census.write_text("lon,lat,residents\n" + "".join(f"{-30 + x / 11e4},{10 + y / 11e4},50\n" for x, y in places))
    flags = ["--duration", "1m", "--places", census]
    plain, added = run(DEMO, tmp_path / "plain", *flags[:2]), run(DEMO, tmp_path / "added", *flags)
    assert added["places"] == plain["places"] + len(places) and "--replace-places" in str(added["warnings"])
    replaced = run(DEMO, tmp_path / "replaced", *flags, "--replace-places")
    assert replaced["places"] < plain["places"] and "--replace-places" not in str(replaced["warnings"])
    assert any('"residents"' in line for line in replaced["reading"])
    again = ["--scenario", tmp_path / "added" / "scenario.ini"]
    assert run(tmp_path / "added" / "network.wend", tmp_path, *again)["result_hash"] == added["result_hash"]


def test_a_gtfs_station_s_people_come_out_of_its_entrance(tmp_path):
    town = layer(tmp_path / "a.geojson", [[(0, 0), end] for end in [(200, 0), (0, 200), (-200, 0)]], name=list("ENW"))
    stops = [("s", (0, 190), 1, ""), ("p", (0, 190), 0, "s"), ("e", (190, 0), 2, "s")]
    lines = "".join(f"{name},{typed(at)},{kind},{parent}\n" for name, at, kind, parent in stops)
    (tmp_path / "stops.txt").write_text("stop_id,stop_lon,stop_lat,location_type,parent_station\n" + lines)
    (tmp_path / "s.ini").write_text("[trips out]\nfrom = stations\nto = homes\n")
    places = ["--places", f"stations={tmp_path}/stops.txt", "--places", layer(tmp_path / "homes.geojson", [(-190, 0)])]
    run(town, tmp_path, "--scenario", tmp_path / "s.ini", *places)
    assert {s["name"] for s in rows(tmp_path / "streets.csv") if s["flow"] != "0"} == {"E", "W"}


def test_a_gate_in_a_knot_of_junctions_counts_each_walker_once(tmp_path):
    """Two T-junctions are 10 m apart, and everyone walks straight through both."""
    lines = [[(-200, 0), (0, 0), (10, 0), (200, 0)], [(0, 0), (0, 200)], [(10, 0), (10, -200)]]
    (tmp_path / "od.csv").write_text(f"from_x,from_y,to_x,to_y,trips\n{typed((-190, 0))},{typed((190, 0))},600\n")
    run(layer(tmp_path / "a.geojson", lines), tmp_path, "--od", tmp_path / "od.csv")
    quarters = "".join(f"a,{typed((5, 0))},junction,08:{minute:02},150\n" for minute in range(0, 60, 15))
    (tmp_path / "c.csv").write_text("id,lon,lat,kind,time,count\n" + quarters)
    wend("validate", tmp_path, "--counts", tmp_path / "c.csv")
    (gate,) = rows(tmp_path / "validation" / "gates.csv")
    assert float(gate["count"]) == 600 and float(gate["flow_per_hour"]) == pytest.approx(600, rel=0.03)
