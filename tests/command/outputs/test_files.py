"""What the command writes, and what it leaves alone when it fails."""

import json
import os
import pty
import resource
import signal
import struct
import subprocess
import zlib

import pytest
from helpers import DEMO, ENVIRONMENT, PLAIN, ROOT, WEND, analyze, draw, refusal, rows, run, summary, wend

SMALL = ["--agents", 2000, "--duration", "5m"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_run_writes_files_that_agree_with_each_other(tmp_path):
    folder = tmp_path / "new" / "out"
    found = run(DEMO, folder, *SMALL, "--people", 500)
    assert " ".join(sorted(contents(folder))) == (
        "cleaning.geojson flows.png network.wend report.html scenario.ini streets.csv streets.geojson streets.gpkg "
        "summary.json"
    )
    assert {"read", "build", "betweenness", "simulate", "write"} <= set(found["seconds"])
    assert (found["agents"], found["duration_s"], found["seed"], found["ranks"]) == (2000, 300, 1, 1)
    assert (folder / "flows.png").read_bytes().startswith(b"\x89PNG")

    streets, features = rows(folder / "streets.csv"), json.loads((folder / "streets.geojson").read_text())["features"]
    assert [int(s["id"]) for s in streets] == list(range(found["streets"]))
    assert sum(float(s["length_m"]) for s in streets) == pytest.approx(found["total_length_m"])
    places = {}
    for street, feature in zip(streets, features, strict=True):
        assert feature["properties"] == {
            k: v
            if k in ("name", "source_ids", "kind", "level_of_service", "comfort_level", "width_source")
            else float(v)
            for k, v in street.items()
        }
        assert float(street["flow_per_hour"]) == pytest.approx(int(street["flow"]) * 12 / 4)
        line = feature["geometry"]["coordinates"]
        assert (
            places.setdefault(street["from"], line[0]) == line[0]
            and places.setdefault(street["to"], line[-1]) == line[-1]
        )
    assert sorted(map(int, places)) == list(range(found["junctions"]))
    source = DEMO.read_text()
    assert all(f'lon="{x:.7f}" lat="{y:.7f}"' in source for x, y in places.values())


def test_odd_names_stay_text(tmp_path):
    names = {"=1+1": "'=1+1", "a, &quot;b&quot;\\&#10;c": 'a, "b"\\\nc', "Töölö": "Töölö"}
    ways = [([(0, 9 * i), (90 - i, 9 * i)], {"highway": "path", "name": name}) for i, name in enumerate(names)]
    assert [s["name"] for s in analyze(draw(tmp_path / "a.osm", ways), tmp_path)] == list(names.values())
    features = json.loads((tmp_path / "streets.geojson").read_text())["features"]
    assert [f["properties"]["name"] for f in features] == ["=1+1", 'a, "b"\\\nc', "Töölö"]


def test_the_quickstart_is_a_busy_day_and_a_jam_says_so(tmp_path):
    busy = run(DEMO, tmp_path, "--scenario", ROOT / "maps" / "busy-day.ini", "--agents", 20000)
    assert busy["warnings"] == [] and busy["jammed_share"] < 0.01 and busy["trips_abandoned"] == 0
    assert any("jammed" in line for line in run(DEMO, tmp_path, *SMALL, "--people", 300_000)["warnings"])


def test_a_saved_map_gives_the_same_run_as_its_source(tmp_path):
    wend("build", DEMO, "-o", tmp_path / "town.wend")
    flags = [*SMALL, "--scenario", ROOT / "maps" / "thesis-mix.ini"]
    run(DEMO, tmp_path / "a", *flags)
    run(tmp_path / "town.wend", tmp_path / "b", *flags)
    for name in ("streets.csv", "streets.geojson", "flows.png"):
        assert contents(tmp_path / "a")[name] == contents(tmp_path / "b")[name]


def with_bad_index(whole, section, offset):
    at = whole.index(section.ljust(16, b"\0")) + 24 + offset
    body = whole[24:at] + struct.pack("<I", 0xFFFFFFF0) + whole[at + 4 :]
    return whole[:12] + struct.pack("<I", zlib.crc32(body)) + whole[16:24] + body


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda whole: whole[:-1], "cut short"),
        (lambda whole: whole[:12], "cut short"),
        (lambda whole: whole[:99] + bytes([whole[99] ^ 1]) + whole[100:], "checksum"),
        (lambda whole: whole[:8] + b"\x09" + whole[9:], "version 9"),
        (lambda whole: with_bad_index(whole, b"streets", 4), "streets are not valid"),
        (lambda whole: with_bad_index(whole, b"glimpses", 0), "isovists are not valid"),
        (lambda whole: with_bad_index(whole, b"prominence", 4), "measures are not valid"),
    ],
)
def test_a_damaged_or_newer_map_file_is_refused(damage, words, tmp_path):
    wend("build", ROOT / "tests" / "data" / "square.osm", "-o", tmp_path / "good.wend")
    (tmp_path / "bad.wend").write_bytes(damage((tmp_path / "good.wend").read_bytes()))
    assert words in refusal("run", tmp_path / "bad.wend", "-o", tmp_path)


def test_failures_leave_earlier_results_whole(tmp_path):
    run(DEMO, tmp_path, *SMALL)
    (tmp_path / "notes.txt").write_text("mine")
    before = contents(tmp_path)
    refusal("run", PLAIN.with_name("cut-short.osm"), "-o", tmp_path)
    refusal("run", DEMO, "-o", tmp_path, "--agents", "many", status=2)

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    message = refusal("run", DEMO, "-o", tmp_path, "--backend", "cpu", *SMALL, "--seed", 2, preexec_fn=limit_file_size)
    assert "File too large" in message
    assert contents(tmp_path) == before


def test_files_of_an_earlier_run_are_kept_and_mentioned(tmp_path):
    run(DEMO, tmp_path, *SMALL)
    analyze(PLAIN, tmp_path)
    assert (tmp_path / "flows.png").exists() and "do not belong with these results: 4 (flows.png," in summary(tmp_path)[
        "warnings"
    ][0]


@pytest.mark.parametrize("backend", ["cpu", "pocl"])
def test_a_terminal_shows_progress_and_ctrl_c_writes_nothing(backend, backend_flags, tmp_path):
    ours, theirs = pty.openpty()
    command = [
        WEND,
        "run",
        DEMO,
        "-o",
        tmp_path / "out",
        "--agents",
        "100000",
        "--duration",
        "20d",
        *backend_flags(backend),
    ]
    with subprocess.Popen(command, stderr=theirs, env=ENVIRONMENT) as process:
        os.close(theirs)
        shown = b""
        while b"agent-seconds/s" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == -signal.SIGINT
    os.close(ours)
    assert b"left" in shown and not (tmp_path / "out").exists()
