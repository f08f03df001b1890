"""Times wend beside its peers, checks that their answers agree, and prints a table. JSON goes to a file."""

import argparse
import json
import os
import re
import tempfile
from dataclasses import asdict
from pathlib import Path

import angular
import answers
import betweenness
import release
import simulation
from harness import ROOT, WEND, Bench, Figure, add_maps_argument, find_devices, output_of

PARTS = {
    "sumo": simulation.compare_with_sumo,
    "release": release.compare_with_release,
    "extras": release.add_to_a_run,
    "metropolis": release.fill_a_metropolis,
    "again": release.run_again_after_an_edit,
    "two-at-once": release.run_two_at_once,
    "gpu-shape": release.count_device_work,
    "sketch": answers.sketch_changes,
    "suggest": answers.rank_candidates,
    "betweenness": betweenness.compare_betweenness,
    "angular": angular.compare_angular,
    "back-ends": simulation.compare_back_ends,
    "strategies": simulation.compare_strategies,
    "agents": simulation.grow_the_crowd,
    "map": simulation.grow_the_map,
    "city": simulation.fill_a_city,
    "hub": simulation.build_a_hub,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    add_maps_argument(parser, "baltimore.osm.pbf, campo-grande.osm.gz, helsinki.osm.pbf and porto.osm.pbf")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=[part for part in PARTS if part != "metropolis"])
    parser.add_argument("--runs", type=int, default=5, help="of each contender (default: 5)")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument(
        "--json", type=Path, default=ROOT / "build-bench" / "results.json", help="(default: build-bench/results.json)"
    )
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def brief(value: float) -> str:
    scale, suffix = next(((s, x) for s, x in ((1e9, " G"), (1e6, " M"), (1e3, " k")) if value >= s), (1, ""))
    return f"{value / scale:.3g}{suffix}"


def table_row(figure: Figure) -> str:
    ratio = f"{brief(figure.ratio)} x {figure.beside}" if figure.ratio else ""
    spread = f"{brief(min(figure.samples))} to {brief(max(figure.samples))}"
    return f"| {figure.work} | {figure.contender} | {brief(figure.median)} {figure.unit} | {spread} | {ratio} |"


def describe_machine(bench: Bench) -> dict[str, object]:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    debian = output_of(
        "dpkg-query", "-W", "-f", "${Package} ${Version}, ", "sumo", "python3-graph-tool", "python3-igraph"
    )
    pypi = output_of(ROOT / "build-bench" / "python" / "bin" / "python", "-m", "pip", "freeze").stdout.split()
    return {
        "wend": output_of(WEND, "--version").stdout.strip(),
        "processor": processor.group(1) if processor else os.uname().machine,
        "threads": bench.threads,
        "runs": bench.runs,
        "devices": [f"{device.name}: {device.details}" for device in bench.devices],
        "peers": debian.stdout + ", ".join(line for line in pypi if line.startswith(("networkit=", "cityseer="))),
    }


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.maps, Path(scratch), arguments.threads, arguments.runs, find_devices())
        for device in bench.devices:  # Compiles the kernels, which users do only once.
            bench.wend("run", ROOT / "maps" / "demo-town.osm", *device.flags)
        machine = describe_machine(bench)
        print(*(f"{key}: {value}" for key, value in machine.items()), sep="\n")
        print("\n| Work | Contender | Median | Spread | Ratio |\n|---|---|---|---|---|", flush=True)
        for part in arguments.only:
            shown = len(bench.figures)
            PARTS[part](bench)
            print(*map(table_row, bench.figures[shown:]), sep="\n", flush=True)
            figures = [asdict(figure) | {"median": figure.median} for figure in bench.figures]
            arguments.json.write_text(json.dumps({"machine": machine, "figures": figures}, indent=1) + "\n")


if __name__ == "__main__":
    main()
