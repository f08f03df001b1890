"""Holds wend against the real counts of Barnsbury and Melbourne, and prints the tables of docs/validation.md."""

import argparse
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from harness import WEND, output_of

STRATEGIES = ["guided", "shortest", "landmark", "fine-to-coarse", "familiar", "directed", "undirected"]


def validate(town: Path, scratch: str, *flags: object, streets: str = "streets.geojson") -> dict[str, Any]:
    output_of(WEND, "run", town / streets, "-o", scratch, *flags)
    fit: dict[str, Any] = json.loads(output_of(WEND, "validate", scratch, "--counts", town / "counts.csv").stdout)
    return fit


def calibrate(town: Path, scratch: str, *flags: object) -> dict[str, Any]:
    counts = ["--counts", town / "counts.csv"]
    fit: dict[str, Any] = json.loads(
        output_of(WEND, "calibrate", town / "streets.geojson", *counts, "-o", scratch, *flags).stdout
    )
    return fit


def show(case: str, fit: dict[str, Any]) -> None:
    best = max(fit["baselines"], key=lambda name: fit["baselines"][name]["r2_log"] or 0)
    figures = [fit.get(key) for key in ("r2_log", "spearman", "cv_r2_log", "spatial_cv_r2_log")]
    cells = ["" if figure is None else f"{figure:.3f}" for figure in figures]
    print(f"| {case}", *cells, f"{fit['baselines'][best]['r2_log']:.3f}, `{best}` |", sep=" | ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    data = os.environ.get("WEND_TEST_DATA")
    parser.add_argument("--counts", type=Path, default=data and Path(data, "counts"), required=not data)
    parser.add_argument("--only", nargs="+", choices=["defaults", "calibrated", "strategies"])
    arguments = parser.parse_args()
    barnsbury, melbourne = arguments.counts / "barnsbury", arguments.counts / "melbourne"
    places = ["--places", barnsbury / "stations.geojson", "--places", barnsbury / "population.geojson"]
    cafes = ["--places", melbourne / "cafes.csv"]
    print("| Case | r2_log | spearman | cv_r2_log | spatial_cv_r2_log | Best plain betweenness |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        if not arguments.only or "defaults" in arguments.only:
            show("Barnsbury, streets only", validate(barnsbury, scratch))
            show("Barnsbury, with stations and population", validate(barnsbury, scratch, *places))
            unlinks = ["--unlinks", barnsbury / "axial_unlinks.geojson"]
            show("Barnsbury, its axial map", validate(barnsbury, scratch, *unlinks, streets="axial_map.shp"))
            show("Melbourne, streets only", validate(melbourne, scratch))
            show("Melbourne, with cafés", validate(melbourne, scratch, *cafes))
        if not arguments.only or "calibrated" in arguments.only:
            show("Barnsbury, calibrated", calibrate(barnsbury, scratch))
            show("Barnsbury, calibrated with stations and population", calibrate(barnsbury, scratch, *places))
            show("Melbourne, calibrated with cafés", calibrate(melbourne, scratch, *cafes, "--period", "1d"))
        for strategy in STRATEGIES if not arguments.only or "strategies" in arguments.only else []:
            show(f"Barnsbury, `{strategy}`", validate(barnsbury, scratch, "--strategy", strategy))


if __name__ == "__main__":
    main()
