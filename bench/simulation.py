"""The simulation: beside SUMO, on each back end, and as the crowd and the map grow."""

from functools import partial
from pathlib import Path

import sumo
from harness import ROOT, Bench, Contender, Sample, device_times, require

AGENTS, HOUR_S = 200_000, 3600
CPU: list[object] = ["--backend", "cpu"]


def simulate(bench: Bench, town: Path, hashes: set[str], flags: list[object]) -> Sample:
    found = bench.wend("run", town, "--agents", AGENTS, "--duration", HOUR_S, *flags)
    hashes.add(found["result_hash"])
    decisions_per_s = (found["decisions"] + found["warm_up_decisions"]) / found["seconds"]["simulate"]
    return device_times(found) | {
        "agent-seconds/s": found["agents"] * HOUR_S / found["wall_s"],  # The warm-up takes time, and earns nothing.
        "decisions/s": decisions_per_s,
        "s": found["wall_s"],
        "peak bytes": found["peak_bytes"],
    }


def compare_with_sumo(bench: Bench) -> None:
    """SUMO would need many minutes for 200,000 people. Its work is in proportion to them, so it gets fewer.

    Most of that work is routing, so it is timed both as it comes and with its faster router. Its people are
    never in each other's way, so wend's agents stand for a quiet town.
    """
    town = bench.maps / "baltimore.osm.pbf"
    network = sumo.convert_map(town, bench.scratch)

    def with_sumo(router: str, count: int) -> Contender:
        people = sumo.write_people(network, count, HOUR_S)

        def run_sumo() -> Sample:
            found = sumo.simulate(network, people, count, HOUR_S, bench.threads, router)
            return {
                "agent-seconds/s": count * HOUR_S / found["wall_s"],
                "share spent routing": found["routing_s"] / found["wall_s"],
            }

        return run_sumo

    work, peers = (
        "Whole command, baltimore",
        {"SUMO": with_sumo("dijkstra", 3000), "SUMO with A*": with_sumo("astar", 10_000)},
    )
    samples = bench.take_turns(work, peers | {"wend": partial(simulate, bench, town, set(), ["--people", 10_000])})
    for peer in peers:
        bench.record(work, {name: samples[name] for name in (peer, "wend")}, "agent-seconds/s", beside=peer)
    bench.record(work, samples, "share spent routing")


def compare_back_ends(bench: Bench) -> None:
    bench.wend("build", bench.maps / "baltimore.osm.pbf", *CPU)
    town = bench.scratch / "map.wend"
    hashes: set[str] = set()
    ours: dict[str, list[object]] = {
        "reference": ["--backend", "reference"],
        "cpu, 1 thread": [*CPU, "--threads", 1],
        "cpu": CPU,
    }
    ours |= {device.label: device.flags for device in bench.devices}
    contenders: dict[str, Contender] = {
        label: partial(simulate, bench, town, hashes, flags) for label, flags in ours.items()
    }

    work = "Simulation, baltimore"
    samples = bench.take_turns(work, contenders)
    require(len(hashes) == 1, f"the back ends gave the hashes {hashes}")
    bench.record(work, {label: samples[label] for label in ours}, "decisions/s", beside="cpu")
    bench.record(work, samples, "s of kernels")
    bench.record(work, samples, "s of transfers")
    bench.record(
        "Threads", {label: samples[label] for label in ("cpu, 1 thread", "cpu")}, "decisions/s", beside="cpu, 1 thread"
    )


def compare_strategies(bench: Bench) -> None:
    town, work = bench.maps / "helsinki.osm.pbf", "Whole command, helsinki"
    contenders: dict[str, Contender] = {
        name: partial(simulate, bench, town, set(), [*CPU, "--strategy", name])
        for name in ("guided", "landmark", "fine-to-coarse")
    }
    bench.record(work, bench.take_turns(work, contenders), "s", beside="guided")


def grow_the_crowd(bench: Bench) -> None:
    town, work = bench.maps / "baltimore.osm.pbf", "Ten times the agents, baltimore"
    few, many = (
        partial(simulate, bench, town, set(), [*CPU, "--agents", n, "--people", AGENTS]) for n in (AGENTS, 10 * AGENTS)
    )
    samples = bench.take_turns(work, {"200,000": few, "2,000,000": many})
    for small, large in zip(samples["200,000"], samples["2,000,000"], strict=True):
        large["more bytes an agent"] = (large["peak bytes"] - small["peak bytes"]) / (9 * AGENTS)
    bench.record(work, samples, "s", beside="200,000")
    bench.record(work, samples, "more bytes an agent")


def grow_the_map(bench: Bench) -> None:
    def build(name: str) -> Sample:
        found = bench.wend("build", bench.maps / f"{name}.osm.pbf", *CPU)
        return {"s": found["wall_s"], "peak bytes": found["peak_bytes"]}

    work = "wend build"
    samples = bench.take_turns(work, {name: partial(build, name) for name in ("baltimore", "porto")})
    bench.record(work, samples, "s", beside="baltimore")
    bench.record(work, samples, "peak bytes")


def fill_a_city(bench: Bench) -> None:
    """Long, and measured for its memory, which does not vary. So it runs once."""
    flags = [*CPU, "--agents", 10_000_000, "--people", AGENTS]
    samples = {"cpu": [simulate(bench, bench.maps / "porto.osm.pbf", set(), flags)]}
    for unit in ("s", "peak bytes"):
        bench.record("10 million agents for an hour, porto", samples, unit)


def build_a_hub(bench: Bench) -> None:
    """1,500 paths that meet at one junction, beside a grid of as many streets. Both maps are made up."""

    def builder(name: str) -> Contender:
        return lambda: {
            "s": bench.wend("build", ROOT / "bench" / "data" / f"{name}.osm.gz", "--backend", "cpu")["wall_s"]
        }

    work = "Building 1,500 streets"
    bench.record(work, bench.take_turns(work, {name: builder(name) for name in ("grid", "hub")}), "s", beside="grid")
