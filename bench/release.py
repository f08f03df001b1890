"""Today's wend beside the last release, what events cost, and the shape of the work that it gives a GPU."""

import os
import subprocess
import time
from functools import partial
from pathlib import Path

from harness import ROOT, WEND, Bench, Contender, Sample, output_of, require
from metropolis import make_metropolis

RELEASE, RELEASE_COMMIT = "0.2.0", "256a32b"
CROWD: list[object] = ["--agents", 200_000, "--people", 20_000]
CPU: list[object] = ["--backend", "cpu"]
WINDOWS = 420  # Of an hour and its warm-up.


def build_release() -> Path:
    folder = ROOT / "build-bench" / RELEASE
    if not (folder / "build" / "wend").exists():
        output_of("git", "-C", ROOT, "archive", f"--prefix={RELEASE}/", "-o", f"{folder}.tar", RELEASE_COMMIT)
        output_of("tar", "-xf", f"{folder}.tar", "-C", folder.parent)
        output_of(folder / "ci" / "build", "build")
    return folder / "build" / "wend"


def whole_command(bench: Bench, program: Path, town: Path, flags: list[object]) -> Sample:
    found = bench.wend("run", town, *flags, *CPU, program=program)
    report_bytes = (bench.scratch / "out" / "report.html").stat().st_size
    return {
        "runs/s": 1 / found["wall_s"],
        "s": found["wall_s"],
        "peak bytes": found["peak_bytes"],
        "report bytes": report_bytes,
    }


def beside_release(bench: Bench, work: str, town: Path, flags: list[object]) -> None:
    programs = {RELEASE: build_release(), "wend": WEND}
    samples = bench.take_turns(
        work, {name: partial(whole_command, bench, path, town, flags) for name, path in programs.items()}
    )
    bench.record(work, samples, "runs/s", beside=RELEASE)
    for unit in ("s", "peak bytes", "report bytes"):
        bench.record(work, samples, unit)


def compare_with_release(bench: Bench) -> None:
    for name in ("baltimore", "porto"):
        beside_release(bench, f"Whole command, {name}", bench.maps / f"{name}.osm.pbf", CROWD)


def add_to_a_run(bench: Bench) -> None:
    """100,000 people are out, so every window counts its streets. The events leave the Inner Harbor."""
    town, work = bench.maps / "baltimore.osm.pbf", "100,000 people, baltimore"

    def run(*flags: object, program: Path = WEND) -> Sample:
        found = bench.wend("run", town, "--agents", 100_000, *CPU, *flags, program=program)
        return {"s in all": found["wall_s"], "s of walking": found["seconds"]["simulate"]}

    def event(people: int) -> Contender:
        path = bench.scratch / f"event-{people}.ini"
        path.write_text(f"[event match]\nat = -76.6065,39.2865\npeople = {people}\nover = 15m\n")
        return partial(run, "--scenario", path)

    contenders: dict[str, Contender] = {
        "plain": run,
        f"plain, {RELEASE}": partial(run, program=build_release()),
        "an event of 200": event(200),
        "an event of 20,000": event(20_000),
        "--through": partial(run, "--through=-76.6065,39.2865"),
    }
    samples = bench.take_turns(work, contenders)
    for unit in ("s in all", "s of walking"):
        bench.record(work, samples, unit, beside="plain")


def fill_a_metropolis(bench: Bench) -> None:
    """Each run needs over a minute, and some 4 GB."""
    town = make_metropolis(bench.maps / "baltimore.osm.pbf", bench.scratch)
    beside_release(bench, "Whole command, a made-up metropolis", town, ["--agents", 1_000_000, "--people", 500_000])


def run_again_after_an_edit(bench: Bench) -> None:
    """The second run starts from the map as the first saved it, and closes a street in the middle of Porto."""

    def before_the_walk(town: Path, *flags: object) -> Sample:
        seconds = bench.wend("run", town, *CROWD, *CPU, *flags)["seconds"]
        return {"s": sum(seconds[stage] for stage in ("read", "build", "betweenness", "prepare"))}

    town, work, edit = bench.maps / "porto.osm.pbf", "All before the walk, porto", bench.scratch / "close.ini"
    edit.write_text("[close it]\nat = -8.611,41.150\n")
    bench.wend("build", town, *CPU)
    contenders: dict[str, Contender] = {
        "again, with a closure": partial(before_the_walk, bench.scratch / "map.wend", "--scenario", edit),
        "first run": partial(before_the_walk, town),
    }
    bench.record(work, bench.take_turns(work, contenders), "s", beside="again, with a closure")


def run_two_at_once(bench: Bench) -> None:
    def both(threads: int) -> Contender:
        def run() -> Sample:
            command = [
                WEND,
                "run",
                bench.maps / "baltimore.osm.pbf",
                *CROWD,
                *CPU,
                "--quiet",
                "--threads",
                threads,
                "-o",
            ]
            began_s = time.perf_counter()
            runs = [subprocess.Popen([*map(str, command), bench.scratch / name]) for name in ("one", "other")]
            require([process.wait() for process in runs] == [0, 0], "a run failed")
            return {"s": time.perf_counter() - began_s}

        return run

    work, shared = "Two runs at once, baltimore", "half of the threads each"
    samples = bench.take_turns(
        work, {shared: both(max(bench.threads // 2, 1)), "all threads each": both(bench.threads)}
    )
    bench.record(work, samples, "s", beside=shared)


def count_device_work(bench: Bench) -> None:
    """The counts are those that a GPU would see, whatever the device. The host's time is that of wend's own
    threads, so it leaves out a driver's, where a processor runs the kernels."""
    town = bench.maps / "baltimore.osm.pbf"
    work = "In a GPU's shape, baltimore"
    for device in bench.devices:
        wide = os.environ | {"WEND_WIDE": "1"}
        bench.wend("run", ROOT / "maps" / "demo-town.osm", *device.flags, env=wide)  # Compiles the kernels.
        found = bench.wend("run", town, *CROWD, *device.flags, env=wide)
        done = found["device_work"]
        counts = {
            "launches a window": found["device_launches"] / WINDOWS,
            "waits in the walk": found["device_waits"],
            "launches in all": done["launches"],
            "waits in all": done["waits"],
            "work-items a launch": done["work_items"] / done["launches"],
            "bytes moved": done["bytes_moved"],
            "of lanes with work": done["busy_lane_steps"] / done["lane_steps"],
            "s of processor time on the host": found["seconds"]["host_processor"],
            "of the command's processor time on the host": found["seconds"]["host_processor"] / found["processor_s"],
        }
        old = bench.wend("run", town, *CROWD, *CPU, program=build_release())
        counts[f"of {RELEASE}'s processor time on the host"] = found["seconds"]["host_processor"] / old["processor_s"]
        for unit in counts:
            bench.record(work, {device.label: [counts]}, unit)
