"""What releases 0.1.0 and 0.2.0 stored still opens, and programs that were written for them still run."""

import math
import os
import shutil
import statistics
import subprocess
from pathlib import Path

import pytest
from helpers import DEMO, ROOT, WEND, analyze, refusal, rows, run, summary, wend

DATA = ROOT / "tests" / "data"
OLD_RUN = DATA / "v1" / "run"
RESUME = ["--agents", 12, "--warm-up", 0, "--duration", "2m", "--resume"]


def test_a_map_keeps_its_streets_whose_kinds_are_unknown(tmp_path):
    before, now = rows(OLD_RUN / "streets.csv"), analyze(OLD_RUN / "network.wend", tmp_path)
    assert {(street.pop("kind"), street.pop("level")) for street in now} == {("unknown", "")}
    assert all(street.items() <= old.items() for street, old in zip(now, before, strict=True))


def test_a_result_folder_can_be_validated_and_compared(tmp_path):
    wend("validate", OLD_RUN, "--counts", ROOT / "maps" / "demo-counts.csv", "-o", tmp_path / "fit")
    wend("compare", OLD_RUN, OLD_RUN, "-o", tmp_path / "same")
    compared = [street["flow_per_hour_before"] for street in rows(tmp_path / "same" / "streets.csv")]
    assert compared == [street["flow_per_hour"] for street in rows(OLD_RUN / "streets.csv")]


def test_a_scenario_means_what_it_meant(tmp_path):
    """Its places replace the map's, its doubtful weights are taken, and its flows stay close to the old ones."""
    found = run(DATA / "v1" / "demo-town.osm.gz", tmp_path, "--scenario", OLD_RUN / "scenario.ini")
    assert found["places"] == summary(OLD_RUN)["places"]
    written = (tmp_path / "scenario.ini").read_text()
    assert "version = 2" in written and "replace = yes" in written and "rank_whole_map = yes" in written

    def by_street(folder):
        return {(s["source_ids"], s["length_m"]): float(s["flow_per_hour"]) for s in rows(folder / "streets.csv")}

    old, new = by_street(OLD_RUN), by_street(tmp_path)
    logs = [[math.log(flows[street] + 1) for street in sorted(old.keys() & new.keys())] for flows in (old, new)]
    assert len(logs[0]) > 0.9 * len(old) and statistics.correlation(*logs) >= 0.95
    assert sum(new.values()) == pytest.approx(sum(old.values()), rel=0.1)


def test_a_newer_scenario_is_refused(tmp_path):
    (tmp_path / "s.ini").write_text("[scenario]\nversion = 3\n")
    assert "newer wend" in refusal("run", DEMO, "-o", tmp_path, "--scenario", tmp_path / "s.ini")


@pytest.mark.parametrize(("version", "town"), [(1, "square-v1.wend"), (2, "square.osm")])
def test_a_checkpoint_is_walked_again_on_todays_model(version, town, tmp_path):
    fresh = run(DATA / town, tmp_path, *RESUME)["result_hash"]
    shutil.copy(DATA / f"square-v{version}.checkpoint", tmp_path / "run.checkpoint")
    assert "12 agents" in refusal("run", DATA / town, "-o", tmp_path, *RESUME[2:], "--agents", 13)
    resumed = run(DATA / town, tmp_path, *RESUME)
    assert any("start again" in warning for warning in resumed["warnings"])
    assert resumed["result_hash"] == fresh and resumed["duration_s"] == 120


@pytest.mark.parametrize("name", ["run", "edited"])
def test_a_map_of_version_2_keeps_its_streets_and_its_signals(name, tmp_path):
    old = DATA / "v2" / name
    run(old / "network.wend", tmp_path, "--agents", 2000)
    kept = ["id", "from", "to", "length_m", "name", "source_ids", "width_m", "kind", "level", "width_source"]
    now = rows(tmp_path / "streets.csv")
    assert [[s[key] for key in kept] for s in now] == [[s[key] for key in kept] for s in rows(old / "streets.csv")]
    assert max(float(street["wait_s"]) for street in now) > 5


def test_folders_and_scenarios_of_version_2_are_read(tmp_path):
    before, after = DATA / "v2" / "run", DATA / "v2" / "edited"
    wend("compare", before, after, "-o", tmp_path / "old")
    compared = {street["flow_per_hour_after"] for street in rows(tmp_path / "old" / "streets.csv")}
    assert compared >= {street["flow_per_hour"] for street in rows(after / "streets.csv")}
    found = run(DATA / "v2" / "town.osm", tmp_path / "new", "--scenario", after / "scenario.ini")
    assert all(found[key] == summary(after)[key] for key in ("streets", "agents", "people", "duration_s"))
    assert rows(tmp_path / "new" / "streets.csv")[0].keys() >= rows(after / "streets.csv")[0].keys()
    assert found.keys() >= summary(after).keys()
    wend("compare", after, tmp_path / "new", "-o", tmp_path / "mixed")


def test_a_checkpoint_whose_map_now_has_other_streets_starts_again(tmp_path):
    fresh = run(DATA / "square.osm", tmp_path, *RESUME)["result_hash"]
    shutil.copy(DATA / "square-v1.checkpoint", tmp_path / "run.checkpoint")
    resumed = run(DATA / "square.osm", tmp_path, *RESUME)
    assert resumed["result_hash"] == fresh and any("from the beginning" in line for line in resumed["warnings"])


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_program_built_against_the_old_headers_runs(version, tmp_path):
    library = next(Path(WEND).parent.rglob("libwend.so.0"))
    sanitizers = ["-fsanitize=address,undefined"] if b"libasan" in library.read_bytes() else []
    program = tmp_path / "program"
    include = ["-I", DATA / version / "include"]
    subprocess.run(
        ["cc", *sanitizers, *include, ROOT / "tests" / "package" / "old_program.c", library, "-o", program], check=True
    )
    environment = {**os.environ, "LD_LIBRARY_PATH": str(library.parent)}
    done = subprocess.run([program, DEMO, tmp_path / "c"], env=environment, capture_output=True, text=True, check=True)
    expected = run(DEMO, tmp_path / "command", "--agents", 500, "--duration", "10m")
    assert done.stdout.split() == [str(expected["streets"]), "500", expected["result_hash"]]
    assert rows(tmp_path / "c" / "streets.csv") == rows(tmp_path / "command" / "streets.csv")
