"""Today's wend beside the last release, what events cost, and the shape of the work that it gives a GPU."""

import itertools
import os
import subprocess
import time
from functools import partial
from pathlib import Path

from harness import ROOT, WEND, Bench, Contender, Sample, output_of, require
from metropolis import make_metropolis

RELEASE, RELEASE_COMMIT = "0.2.0", "256a32b"
AGENTS, PEOPLE = 200_000, {"baltimore": 10_000, "porto": 50_000}
CROWD: list[object] = ["--agents", AGENTS, "--people", PEOPLE["baltimore"]]
IN_WINDOWS = os.environ | {"WEND_WINDOWS": "1"}
CPU: list[object] = ["--backend", "cpu"]


def build_release() -> Path:
    folder = ROOT / "build-bench" / RELEASE
    if not (folder / "build" / "wend").exists():
        output_of("git", "-C", ROOT, "archive", f"--prefix={RELEASE}/", "-o", f"{folder}.tar", RELEASE_COMMIT)
        output_of("tar", "-xf", f"{folder}.tar", "-C", folder.parent)
        output_of(folder / "ci" / "build", "build")
    return folder / "build" / "wend"


def whole_command(bench: Bench, program: Path, town: Path, flags: list[object], env: dict[str, str] | None) -> Sample:
    found = bench.wend("run", town, *flags, program=program, env=env)
    report_bytes = (bench.scratch / "out" / "report.html").stat().st_size
    return {
        "runs/s": 1 / found["wall_s"],
        "s": found["wall_s"],
        "peak bytes": found["peak_bytes"],
        "report bytes": report_bytes,
    }


def beside_release(bench: Bench, work: str, town: Path, flags: list[object], env: dict[str, str] | None = None) -> None:
    programs = {RELEASE: build_release(), "wend": WEND}
    samples = bench.take_turns(
        work, {name: partial(whole_command, bench, path, town, flags, env) for name, path in programs.items()}
    )
    bench.record(work, samples, "runs/s", beside=RELEASE)
    for unit in ("s", "peak bytes", "report bytes"):
        bench.record(work, samples, unit)


def compare_with_release(bench: Bench) -> None:
    for name, people in PEOPLE.items():
        flags = ["--agents", AGENTS, "--people", people, *CPU]
        beside_release(bench, f"Whole command, {name}", bench.maps / f"{name}.osm.pbf", flags)
    town, work = bench.maps / "baltimore.osm.pbf", "Whole command in windows, baltimore"
    beside_release(bench, work, town, [*CROWD, *CPU], IN_WINDOWS)
    for device in bench.devices:
        bench.wend("run", ROOT / "maps" / "demo-town.osm", *device.flags, program=build_release())  # Compiles them.
        beside_release(bench, f"{work}, {device.label}", town, [*CROWD, *device.flags], IN_WINDOWS)


def add_to_a_run(bench: Bench) -> None:
    """100,000 people are out, so every window counts its streets. The events leave the Inner Harbor."""
    town, work = bench.maps / "baltimore.osm.pbf", "100,000 people, baltimore"

    def run(*flags: object, program: Path = WEND) -> Sample:
        found = bench.wend("run", town, "--agents", 100_000, *CPU, *flags, program=program, env=IN_WINDOWS)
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
    """The release's run needs over a minute, and some 4 GB."""
    town = make_metropolis(bench.maps / "baltimore.osm.pbf", bench.scratch)
    flags = ["--agents", 1_000_000, "--people", 500_000, *CPU]
    beside_release(bench, "Whole command, a made-up metropolis", town, flags)


def run_again_after_an_edit(bench: Bench) -> None:
    """Through the C API, with a street closed in the middle of Porto."""
    program, library, work = bench.scratch / "again", WEND.parent / "host", "Through the C API, porto"
    includes = [f"-I{ROOT / 'include'}", f"-I{WEND.parent / 'include'}"]
    libraries = [f"-L{library}", f"-Wl,-rpath,{library}", "-lwend"]
    output_of("cc", *includes, ROOT / "bench" / "again.c", "-o", program, *libraries)
    samples: dict[str, list[Sample]] = {"first run": [], "again, with a closure": []}
    for _ in range(bench.runs):
        done = output_of(program, bench.maps / "porto.osm.pbf", AGENTS, PEOPLE["porto"], "-8.611,41.150", bench.threads)
        for rounds, seconds in zip(samples.values(), done.stdout.split(), strict=True):
            rounds.append({"s": float(seconds)})
    bench.record(work, samples, "s", beside="again, with a closure")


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
    for device, schedule in itertools.product(bench.devices, ("windows", "trips")):
        wide = (IN_WINDOWS if schedule == "windows" else dict(os.environ)) | {"WEND_WIDE": "1"}
        bench.wend("run", ROOT / "maps" / "demo-town.osm", *device.flags, env=wide)  # Compiles the kernels.
        found = bench.wend("run", town, *CROWD, *device.flags, env=wide)
        done = found["device_work"]
        counts = {
            "launches in the walk": found["device_launches"],
            "waits in the walk": found["device_waits"],
            "launches in all": done["launches"],
            "waits in all": done["waits"],
            "work-items a launch": done["work_items"] / done["launches"],
            "bytes moved": done["bytes_moved"],
            "of lanes with work": done["busy_lane_steps"] / done["lane_steps"],
            "s of processor time on the host": found["seconds"]["host_processor"],
        }
        for unit in counts:
            bench.record(f"In a GPU's shape, by {found['schedule']}, baltimore", {device.label: [counts]}, unit)
