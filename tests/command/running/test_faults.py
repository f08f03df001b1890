"""Kills, Ctrl-C, checkpoints and limits."""

import contextlib
import os
import resource
import signal
import struct
import subprocess
import time
import zlib
from pathlib import Path

import pytest
from gis import layer
from helpers import DEMO, ENVIRONMENT, PLAIN, ROOT, WEND, draw, refusal, rows, run, summary, wend
from PIL import Image

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]
SQUARE = ROOT / "tests" / "data" / "square.osm"
LONG = ["--agents", 20000, "--duration", "2h", "--trajectories", 3, "--scenario", ROOT / "maps" / "thesis-mix.ini"]


def start(*arguments, env=ENVIRONMENT):
    return subprocess.Popen([WEND, *map(str, arguments)], env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


def kill_when(folder, has_come, *flags, town=DEMO):
    with start("run", town, "-o", folder, "--backend", "cpu", "--checkpoint", 0, *flags) as process:
        while not ((folder / "run.checkpoint").exists() and has_come((folder / "run.checkpoint").read_bytes())):
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.002)
        process.kill()


def time_ms(saved):
    """Since the warm-up began."""
    return struct.unpack_from("<I", saved, 56)[0] - 6 * 3_600_000


def has_ended_a_run(saved):
    return struct.unpack_from("<I", saved, saved.index(b"ending".ljust(16, b"\0")) + 20)[0] == 1


@pytest.mark.parametrize("backend", ["pocl", "reference", "ranks"])
def test_a_killed_run_resumes_to_the_same_flows_and_tracks(backend, backend_flags, tmp_path):
    whole, cut = tmp_path / "whole", tmp_path / "cut"
    wanted = run(DEMO, whole, *LONG)
    kill_when(cut, lambda saved: time_ms(saved) > 700_000, *LONG)
    assert "another run" in refusal("run", DEMO, "-o", cut, *LONG, "--resume", "--seed", 2)
    flags, before = (["--threads", 1], MPIRUN) if backend == "ranks" else (backend_flags(backend), ())
    done = wend(
        "run", DEMO, "-o", cut, *LONG, "--resume", "--checkpoint", "0.1s", "--backend", "cpu", *flags, before=before
    )
    assert "no checkpoint" not in done.stderr and summary(cut)["result_hash"] == wanted["result_hash"]
    assert rows(cut / "trajectories.csv") == rows(whole / "trajectories.csv")
    for found, street in zip(rows(cut / "streets.csv"), rows(whole / "streets.csv"), strict=True):
        assert all(found[column] == street[column] for column in ("flow", "flow_per_hour", "density_per_m2"))
    assert not (cut / "run.checkpoint").exists()


def test_replicates_resume_too(tmp_path):
    flags = ["--agents", 5000, "--duration", "2m", "--warm-up", 0, "--replicates", 200]
    run(DEMO, tmp_path / "whole", *flags)
    kill_when(tmp_path / "cut", has_ended_a_run, *flags)
    run(DEMO, tmp_path / "cut", *flags, "--resume")
    assert (tmp_path / "cut" / "streets.csv").read_text() == (tmp_path / "whole" / "streets.csv").read_text()


def with_lost_agent(whole):
    at = whole.index(b"agents".ljust(16, b"\0")) + 24
    body = whole[24:at] + b"\xff\xff\0\0" + whole[at + 4 :]
    return whole[:12] + struct.pack("<I", zlib.crc32(body)) + whole[16:24] + body


def test_a_checkpoint_resumes_unless_it_is_damaged(tmp_path):
    kill_when(tmp_path, lambda saved: time_ms(saved) > 0, *LONG)
    saved, flags = tmp_path / "run.checkpoint", [*LONG, "--resume"]
    whole = saved.read_bytes()
    flipped = whole[:-1] + bytes([whole[-1] ^ 1])
    damaged = {"cut short": whole[:-1], "checksum": flipped, "version 9": whole[:8] + b"\x09" + whole[9:]}
    for words, content in {**damaged, "not valid": with_lost_agent(whole)}.items():
        saved.write_bytes(content)
        assert words in refusal("run", DEMO, "-o", tmp_path, *flags)
    saved.write_bytes(whole)
    assert run(DEMO, tmp_path, *flags)["result_hash"] == run(DEMO, tmp_path, *flags)["result_hash"]


def test_a_jammed_event_with_signals_and_through_has_one_answer_on_any_device_or_ranks(data, backend_flags, tmp_path):
    town = tmp_path / "town.wend"
    wend("build", data / "maps" / "helsinki.osm.pbf", "-o", town, "--backend", "cpu")
    event = "[event match]\nat = 24.9414,60.1710\nto = 24.9520,60.1690\npeople = 3000\nover = 2m\nstart = 10m\n"
    (tmp_path / "s.ini").write_text(
        f"[crowd]\nagents = 3000\nduration = 40m\n[crossings]\ncycle_s = 90\ngreen_s = 12\n{event}"
    )
    flags = ["--scenario", tmp_path / "s.ini", "--through", "24.9452,60.1700"]

    def answer(*more, **options):
        found = run(town, tmp_path / "out", *flags, *more, **options)
        assert found["backend"] != "opencl" or found["device_launches"] > 2 * 300
        return found["result_hash"], found["events"], found["worst_places"], rows(tmp_path / "out" / "streets.csv")

    wanted = answer(*backend_flags("reference"))
    assert wanted[2][0]["longest_wait_s"] > 120 and any(float(street["flow_through"]) > 0 for street in wanted[3])
    assert answer() == answer(*backend_flags("pocl")) == wanted
    assert answer(*backend_flags("pocl"), env={"WEND_WIDE": "1"}) == wanted
    assert answer(before=[*MPIRUN[:-1], "3"]) == wanted
    kill_when(tmp_path / "out", lambda saved: time_ms(saved) > 1_400_000, *flags, town=town)
    assert answer("--resume") == wanted


@pytest.mark.parametrize(
    "command",
    [
        "analyze maps/porto.osm.pbf --cost angular",
        "route maps/baltimore.osm.pbf --random 1000000 --strategy fine-to-coarse",
        "calibrate counts/barnsbury/streets.geojson --counts counts/barnsbury/counts.csv",
        "grid paths grids/London_0_512.map --random 1000000",
        "grid see grids/London_0_512.map --all",
    ],
)
def test_ctrl_c_ends_any_command_and_writes_nothing(command, data, tmp_path):
    words = [data / word if "/" in word else word for word in command.split()]
    with start(*words, "--backend", "cpu", "-o", tmp_path / "out") as process:
        time.sleep(1.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == -signal.SIGINT
    assert not list(tmp_path.iterdir())


def test_ctrl_c_does_not_wait_for_the_kernels_to_compile(backend_flags, tmp_path):
    """The library reports that it was stopped only if the compiler has returned."""
    fresh = {**ENVIRONMENT, "XDG_CACHE_HOME": str(tmp_path / "cache"), "POCL_CACHE_DIR": str(tmp_path / "cache")}
    with start("run", PLAIN, "-o", tmp_path / "out", *backend_flags("pocl"), env=fresh) as process:
        while not any((tmp_path / "cache").rglob("*.cl")):
            assert process.poll() is None, process.stderr.read()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT and b"stopped" not in process.stderr.read()
    assert not (tmp_path / "out").exists()


def open_files(process):
    with contextlib.suppress(OSError):
        return [os.readlink(handle) for handle in Path(f"/proc/{process.pid}/fd").iterdir()]
    return []


def test_a_kill_while_writing_leaves_nothing_behind(tmp_path):
    run(PLAIN, tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    flags = ["--backend", "cpu", "--agents", 3000, "--trajectories", 3000, "--duration", "4h"]
    with start("run", DEMO, "-o", tmp_path, *flags) as process:
        while not any(str(tmp_path) in name for name in open_files(process)):
            assert process.poll() is None, process.stderr.read()
        process.kill()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def test_no_result_replaces_an_input(tmp_path):
    town, plan = layer(tmp_path / "streets.geojson", [[(0, 0), (90, 0)]]), tmp_path / "plan.png"
    Image.new("L", (20, 20), 255).save(plan)
    (tmp_path / "scenario.ini").write_text("; Mine\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for command in (
        ["run", town, "-o", "."],
        ["analyze", town, "-o", "."],
        ["build", town, "-o", "streets.geojson"],
        ["run", DEMO, "--scenario", "scenario.ini", "-o", tmp_path],
        ["grid", "see", plan, "--from", "1,1", "-o", plan],
        ["grid", "save", plan, "-o", plan],
    ):
        assert "is an input" in refusal(*command, status=2, cwd=tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

    out = tmp_path / "out"
    assert run(town, out) and run(out / "network.wend", out, "--scenario", out / "scenario.ini")


def test_past_a_limit_is_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "huge.map").write_text("type octile\nheight 900000\nwidth 900000\nmap\n..\n")
    Image.new("1", (8, 8), 1).save(tmp_path / "huge.png")
    picture = (tmp_path / "huge.png").read_bytes()
    head = b"IHDR" + struct.pack(">II", 200_000, 200_000) + picture[24:29]
    (tmp_path / "huge.png").write_bytes(picture[:12] + head + struct.pack(">I", zlib.crc32(head)) + picture[33:])
    packer = zlib.compressobj(wbits=31)
    (tmp_path / "bomb.osm.gz").write_bytes((packer.compress(b" " * 10**8) + packer.flush()) * 30)
    draw(tmp_path / "stray.osm", [([(0, 0), (100, 0), (100, 100), (9e6, 0)], {"highway": "path"})])
    (tmp_path / "long.ini").write_text("[crowd]\nagents = " + "1" * 10**7)
    for town, flags, status, words in [
        (tmp_path / "huge.map", [], 1, "30,000"),
        (tmp_path / "huge.png", [], 1, "30,000"),
        (tmp_path / "bomb.osm.gz", [], 1, "unpack"),
        (PLAIN, ["--scenario", tmp_path / "long.ini"], 1, "long"),
        (PLAIN, ["--agents", 10**10], 2, "agents"),
        (PLAIN, ["--agents", 10**9], 1, "MB"),
        (PLAIN, ["--duration", "400d"], 2, "duration"),
    ]:
        assert words in refusal(
            "run", town, "-o", tmp_path / "out", "--backend", "cpu", *flags, status=status, preexec_fn=capped
        )
    assert (
        "km"
        in wend(
            "run", tmp_path / "stray.osm", "-o", tmp_path / "out", "--backend", "cpu", preexec_fn=capped, status=1
        ).stderr
    )
