"""Exact betweenness, beside graph-tool, igraph, NetworKit and cityseer."""

import csv
import json
import shutil
import statistics
import sys
from collections import Counter
from functools import partial
from pathlib import Path

from harness import ROOT, Bench, Contender, Sample, device_times, output_of, require

Row = dict[str, str]


def read_streets(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def check_streets(name: str, streets: list[Row], values: list[float]) -> None:
    ours = [float(street["betweenness"]) for street in streets]
    # NetworKit finds a street by its two ends, so it cannot tell parallel streets apart.
    between = Counter((street["from"], street["to"]) for street in streets)
    errors = [
        abs(a - b)
        for a, b, s in zip(ours, values, streets, strict=True)
        if name != "NetworKit" or between[s["from"], s["to"]] == 1
    ]
    require(max(errors) <= 1e-5 * max(ours), f"{name} is off by {max(errors) / max(ours):.2g} of the largest value")


def check_junctions(streets: list[Row], values: list[float]) -> None:
    """A path through a junction uses two of its streets. cityseer rounds lengths its own way, so near ties differ."""
    ours = [0.0] * len(values)
    for street in streets:
        for end in ("from", "to"):
            ours[int(street[end])] += float(street["betweenness"]) / 2
    require(statistics.correlation(ours, values) > 0.99, "cityseer's junctions do not follow wend's streets")


def time_peer(bench: Bench, name: str, path: Path) -> Sample:
    python = sys.executable if name in ("graph-tool", "igraph") else ROOT / "build-bench" / "python" / "bin" / "python"
    found = json.loads(output_of(python, "-B", ROOT / "bench" / "peer.py", name, path, bench.threads).stdout)
    if name == "cityseer":
        check_junctions(read_streets(path), found["values"])
    else:
        check_streets(name, read_streets(path), found["values"])
    return {"s": found["s"]}


def time_wend(bench: Bench, town: Path, expected: Path, flags: list[object]) -> Sample:
    summary = bench.wend("analyze", town, *flags)
    values = [float(street["betweenness"]) for street in read_streets(bench.scratch / "out" / "streets.csv")]
    check_streets(summary["device"], read_streets(expected), values)
    return {"s": summary["seconds"]["betweenness"]} | device_times(summary)


def compare_betweenness(bench: Bench) -> None:
    for name in ("baltimore.osm.pbf", "campo-grande.osm.gz"):
        town, streets = bench.maps / name, bench.scratch / "streets.csv"
        bench.wend("analyze", town, "--backend", "reference")
        shutil.copy(bench.scratch / "out" / "streets.csv", streets)
        ours: dict[str, list[object]] = {
            "cpu": ["--backend", "cpu"],
            "cpu, 1 thread": ["--backend", "cpu", "--threads", 1],
        }
        ours |= {device.label: device.flags for device in bench.devices}
        contenders: dict[str, Contender] = {
            peer: partial(time_peer, bench, peer, streets) for peer in ("igraph", "NetworKit", "cityseer", "graph-tool")
        }
        contenders |= {label: partial(time_wend, bench, town, streets, flags) for label, flags in ours.items()}

        work = f"Exact betweenness, {name.split('.')[0]}"
        samples = bench.take_turns(work, contenders)
        for rounds in samples.values():
            for sample in rounds:
                sample["maps/s"] = 1 / sample["s"]
        bench.record(work, samples, "maps/s", beside="graph-tool")
        bench.record(work, {"graph-tool": samples["graph-tool"], "cpu": samples["cpu"]}, "s")
        bench.record(work, samples, "s of kernels")
        bench.record(work, samples, "s of transfers")
