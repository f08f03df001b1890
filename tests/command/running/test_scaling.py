"""Ranks, replicates, limits and the kernel cache."""

import os
import statistics
import subprocess
import zlib

import pytest
from helpers import DEMO, ENVIRONMENT, PLAIN, ROOT, WEND, analyze, refusal, rows, run, summary, wend

MIXED = ["--scenario", ROOT / "maps" / "thesis-mix.ini", "--agents", 3001, "--people", 90_000, "--duration", "3m"]
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe"]


@pytest.mark.parametrize(("ranks", "backend"), [(2, "cpu"), (3, "cpu"), (2, "pocl"), (3, "reference")])
def test_several_ranks_give_the_result_of_one_process(ranks, backend, backend_flags, tmp_path):
    flags = [*MIXED, *backend_flags(backend), "--replicates", 2]
    one, several = (
        run(DEMO, tmp_path / "a", *flags),
        run(DEMO, tmp_path / "b", *flags, before=[*MPIRUN, "-n", str(ranks)]),
    )
    assert (several["ranks"], several["result_hash"]) == (ranks, one["result_hash"])
    assert several["trips_under_way"] > 3001 and several["jammed_share"] == one["jammed_share"] > 0
    for a, b in zip(rows(tmp_path / "a" / "streets.csv"), rows(tmp_path / "b" / "streets.csv"), strict=True):
        assert float(a.pop("betweenness")) == pytest.approx(float(b.pop("betweenness")), abs=1e-3)
        assert a == b


def test_more_ranks_than_work_is_no_fault(tmp_path):
    found = run(PLAIN, tmp_path, "--agents", 2, before=[*MPIRUN, "-n", "3"])
    assert found["result_hash"] == run(PLAIN, tmp_path, "--agents", 2)["result_hash"]


@pytest.mark.parametrize(
    ("second", "words"),
    [(["nowhere.osm"], "rank 1: cannot read nowhere.osm"), ([DEMO, "--seed", "2"], "differ in their map or scenario")],
)
def test_a_rank_that_fails_ends_the_job_with_its_message_and_no_output(second, words, tmp_path):
    common = ["-n", "1", WEND, "run", "--backend", "cpu", "-o", tmp_path / "out"]
    done = subprocess.run(
        [*MPIRUN, *common, DEMO, ":", *common, *second], capture_output=True, text=True, env=ENVIRONMENT, timeout=120
    )
    assert done.returncode == 1 and words in done.stderr
    assert not (tmp_path / "out").exists()


def test_without_mpirun_mpi_is_not_even_loaded(tmp_path):
    loaded = wend("run", PLAIN, "-o", tmp_path, "--backend", "cpu", env={"LD_DEBUG": "files"}).stderr
    assert "libwend" in loaded and "libmpi" not in loaded


@pytest.mark.parametrize(("count", "student_t"), [(3, 4.302653), (12, 2.200985)])
def test_replicates_give_the_mean_and_interval_of_separate_runs(count, student_t, tmp_path):
    flags = ["--agents", 600, "--people", 300, "--duration", "10m", "--destinations", 9]
    flows = []
    for seed in range(5, 5 + count):
        run(PLAIN, tmp_path, *flags, "--seed", seed)
        flows.append([int(street["flow"]) for street in rows(tmp_path / "streets.csv")])
    assert run(PLAIN, tmp_path, *flags, "--seed", 5, "--replicates", count)["replicates"] == count
    for street, own in zip(rows(tmp_path / "streets.csv"), zip(*flows, strict=True), strict=True):
        mean, margin = statistics.mean(own), student_t * statistics.stdev(own) / count**0.5
        assert int(street["flow"]) == own[0]
        found = [float(street[name]) for name in ("flow_mean", "flow_low", "flow_high", "flow_per_hour_mean")]
        assert found == pytest.approx([mean, max(mean - margin, 0), mean + margin, 3 * mean], abs=0.05)


def test_the_default_thread_count_follows_the_affinity(tmp_path):
    one = {min(os.sched_getaffinity(0))}
    assert run(PLAIN, tmp_path, preexec_fn=lambda: os.sched_setaffinity(0, one))["threads"] == 1


def test_a_crowd_too_large_for_memory_is_refused_with_its_size(tmp_path):
    if os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") > 48e9:
        pytest.skip("a billion agents might fit here")
    assert "needs at least 48,000 MB" in refusal("run", PLAIN, "-o", tmp_path, "--backend", "cpu", "--agents", 10**9)


def test_a_cache_that_is_stale_corrupt_or_unwritable_costs_only_time(backend_flags, tmp_path):
    def analyze_with(cache, **more):
        environment = {"XDG_CACHE_HOME": str(cache), "POCL_CACHE_DIR": str(tmp_path / "pocl"), **more}
        assert (
            wend(
                "analyze", PLAIN, "-o", tmp_path / "out", "--quiet", *backend_flags("pocl"), env=environment
            ).stderr.count("wend:")
            == 0
        )
        assert rows(tmp_path / "out" / "streets.csv") == expected and summary(tmp_path / "out")["backend"] == "opencl"

    expected = analyze(PLAIN, tmp_path / "out")
    analyze_with(tmp_path)
    (cached,) = (tmp_path / "wend").iterdir()
    whole, written = cached.read_bytes(), cached.stat().st_ino
    analyze_with(tmp_path)
    assert cached.stat().st_ino == written

    stale = whole[24:].replace(b"CL1.2", b"CL1.1", 1)
    for spoilt in (
        whole[:12] + zlib.crc32(stale).to_bytes(4, "little") + whole[16:24] + stale,
        whole[:-9] + b"corrupted",
    ):
        cached.write_bytes(spoilt)
        analyze_with(tmp_path)
        assert cached.read_bytes() != spoilt
    analyze_with(PLAIN)


@pytest.mark.parametrize("variable", ["PMI_SIZE", "SLURM_STEP_NUM_TASKS"])
def test_a_launcher_whose_ranks_cannot_meet_is_refused(variable, tmp_path):
    environment = {variable: "2", "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    assert "cannot reach each other" in wend("run", PLAIN, "-o", tmp_path / "out", env=environment, status=1).stderr
    assert not (tmp_path / "out").exists()
    assert run(PLAIN, tmp_path, env=environment | {"WEND_ALONE": "1"})["ranks"] == 1


def test_a_rank_that_is_bound_to_one_core_says_so(tmp_path):
    if len(os.sched_getaffinity(0)) < max(os.cpu_count(), 2):
        pytest.skip("this needs all of several processors")
    for binding, is_told in (("hwthread", True), ("none", False)):
        done = wend("run", PLAIN, "-o", tmp_path, before=[*MPIRUN, "-n", "1", "--bind-to", binding])
        assert ("--bind-to none" in done.stderr) == is_told
