"""One result_hash on every back end, device and thread count."""

import shutil

import pytest
from conftest import missing
from helpers import DEMO, PLAIN, ROOT, rows, run, wend

CROWDED = ["--agents", 5000, "--people", 150_000, "--duration", "3m", "--warm-up", "2m"]


@pytest.fixture(scope="module", params=["helsinki.osm.pbf", "monaco.osm.gz"])
def town(request, data, tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.wend"
    wend("build", data / "maps" / request.param, "-o", path, "--backend", "cpu")
    return path


@pytest.mark.parametrize(
    "strategy", ["guided", "familiar", "directed", "undirected", "shortest", "landmark", "fine-to-coarse"]
)
def test_every_back_end_gives_the_hash_of_the_reference(town, strategy, backend_flags, tmp_path):
    flags = [*CROWDED, "--strategy", strategy]
    expected = run(town, tmp_path, *flags, "--backend", "reference")
    assert expected["trips_started"] == sum(expected[f"trips_{end}"] for end in ("arrived", "abandoned", "under_way"))
    for backend, threads in [("cpu", 1), ("cpu", 2), ("pocl", 1), ("pocl", 2), ("rusticl", 2)]:
        found = run(town, tmp_path, *flags, *backend_flags(backend), "--threads", threads)
        assert found["result_hash"] == expected["result_hash"], (backend, threads)
    assert run(town, tmp_path, *flags, "--seed", 2)["result_hash"] != expected["result_hash"]


def test_the_wide_shape_builds_the_same_minds_and_walks_in_four_launches_a_window(backend_flags, tmp_path):
    flags = ["--agents", 60_000, "--people", 9000, "--duration", "15m", "--warm-up", "5m"]
    found = run(DEMO, tmp_path, *flags, *backend_flags("pocl"), env={"WEND_WIDE": "1"})
    tracks = (tmp_path / "report.html").read_text().split('"tracks":')[1]
    assert found["result_hash"] == run(DEMO, tmp_path, *flags, "--backend", "cpu")["result_hash"]
    assert tracks == (tmp_path / "report.html").read_text().split('"tracks":')[1]
    windows = 120
    assert found["device_shape"] == "wide" and found["device_launches"] == 4 * windows
    assert found["device_waits"] <= 10
    work = found["device_work"]
    assert 0.5 < work["busy_lane_steps"] / work["lane_steps"] <= 1


@pytest.mark.parametrize("strategy", ["guided", "familiar", "directed", "undirected"])
def test_those_runs_are_crowded_enough_that_density_changes_decisions(town, strategy, tmp_path):
    (tmp_path / "blind.ini").write_text(
        "[archetype]\ncrowd_liking_m = 0\ncomfort_low_per_m2 = 0\ncomfort_high_per_m2 = 0"
    )
    flags = [*CROWDED, "--strategy", strategy]
    blind = run(town, tmp_path, *flags, "--scenario", tmp_path / "blind.ini")
    assert run(town, tmp_path, *flags)["result_hash"] != blind["result_hash"]


def test_the_demo_town_gives_the_pinned_hash(tmp_path):
    """A change to this value changes every user's results, and needs a reason."""
    assert run(DEMO, tmp_path, *CROWDED)["result_hash"] == "70d6abd7639f6b1c"


@pytest.mark.parametrize("instruction_set", ["portable", "avx2", "avx512"])
def test_every_instruction_set_gives_the_same_files(instruction_set, tmp_path):
    with open("/proc/cpuinfo") as about:
        if {"portable": "", "avx2": "avx2", "avx512": "avx512vl"}[instruction_set] not in about.read():
            pytest.skip(f"this processor has no {instruction_set}")
    assert run(DEMO, tmp_path / "a", *CROWDED, env={"WEND_CPU": instruction_set})["device"] == instruction_set
    run(DEMO, tmp_path / "b", *CROWDED)
    assert (tmp_path / "a" / "streets.csv").read_text() == (tmp_path / "b" / "streets.csv").read_text()


@pytest.mark.parametrize("shape", [{}, {"WEND_NARROW": "1"}], ids=["wide", "narrow"])
def test_oclgrind_finds_no_race_or_bad_access(shape, tmp_path):
    if not shutil.which("oclgrind"):
        missing("no oclgrind")
    scenario = (ROOT / "maps" / "thesis-mix.ini").read_text() + "[archetype many]\nshare = 12\n"
    scenario += "[archetype a]\nstrategy = landmark\n[archetype b]\nstrategy = fine-to-coarse\n"
    (tmp_path / "mix.ini").write_text(scenario)
    flags = ["--scenario", tmp_path / "mix.ini", "--agents", 700, "--people", 5000, "--duration", 60, "--warm-up", 60]
    oclgrind = ["oclgrind", "--data-races", "--check-api", "--uniform-writes", "--log", str(tmp_path / "log")]
    town = PLAIN.with_name("crescent.osm")
    found = run(town, tmp_path, *flags, "--backend", "opencl", "--threads", 2, before=oclgrind, env=shape)
    assert "Oclgrind" in found["device"] and found["trips_arrived"] > 0
    assert (tmp_path / "log").read_text() == ""
    assert found["result_hash"] == run(town, tmp_path, *flags, "--backend", "reference")["result_hash"]


@pytest.mark.parametrize("shape", ["WEND_WIDE", "WEND_NARROW"])
def test_both_shapes_give_the_angular_measures_of_the_processor(shape, backend_flags, tmp_path):
    found = []
    for flags in (["--backend", "cpu"], backend_flags("pocl")):
        wend("analyze", DEMO, "-o", tmp_path, "--cost", "angular", "--radius", "400,1200", *flags, env={shape: "1"})
        found.append([{key: row[key] for key in row if "angular" in key} for row in rows(tmp_path / "streets.csv")])
    assert found[0][0] and found[0] == found[1]
