"""Angular betweenness and integration, beside cityseer."""

import json
import statistics
import sys
from functools import partial

from betweenness import read_streets
from harness import ROOT, Bench, Contender, Sample, output_of, require

RADIUS_M = 1200


def ranks(values: list[float]) -> list[float]:
    order = sorted(range(len(values)), key=values.__getitem__)
    return [float(rank) for rank in sorted(range(len(values)), key=order.__getitem__)]


def time_wend(bench: Bench, flags: list[object]) -> Sample:
    """One sample leaves next to nothing of the measures with no radius, which are always taken too."""
    measures = ["--cost", "angular", "--radius", RADIUS_M, "--samples", 1]
    return {"s": bench.wend("analyze", bench.maps / "baltimore.osm.pbf", *measures, *flags)["seconds"]["betweenness"]}


def time_cityseer(bench: Bench) -> Sample:
    """The two differ on purpose: cityseer counts every kink and jog, and wend does not. So ranks are compared."""
    python, folder = ROOT / "build-bench" / "python" / "bin" / "python", bench.scratch / "out"
    peer = output_of(
        python, "-B", ROOT / "bench" / "angular_peer.py", folder / "streets.geojson", RADIUS_M, bench.threads
    )
    found, streets = json.loads(peer.stdout), read_streets(folder / "streets.csv")
    for name in ("betweenness", "integration"):
        ours = [float(streets[int(number)][f"{name}_angular_r{RADIUS_M}"]) for number in found["streets"]]
        agreement = statistics.correlation(ranks(ours), ranks([theirs[name] for theirs in found["streets"].values()]))
        print(f"rank correlation of angular {name} with cityseer's: {agreement:.3f}", file=sys.stderr)
        require(agreement > 0.85, f"cityseer ranks the streets otherwise by angular {name}")
    return {"s": found["s"]}


def compare_angular(bench: Bench) -> None:
    work = f"Angular measures within {RADIUS_M} m, Baltimore"
    contenders: dict[str, Contender] = {
        "cpu": lambda: time_wend(bench, ["--backend", "cpu"]),
        "cityseer": lambda: time_cityseer(bench),
    }
    for device in bench.devices:
        contenders[device.label] = partial(time_wend, bench, device.flags)
    bench.record(work, bench.take_turns(work, contenders), "s", beside="cpu")
