"""How far the two schedules differ where the pilot changes from one to the other, beside how far two seeds do."""

import argparse
import csv
import math
import os
import sys
import tempfile
from pathlib import Path

from harness import Bench, add_maps_argument, table

TOWNS = ["helsinki.osm.pbf", "baltimore.osm.pbf", "campo-grande.osm.gz"]
AGENTS = [10_000, 200_000]
FEWEST_PEOPLE, MOST_PEOPLE, HALVINGS = 10, 1_000_000, 7


def run(bench: Bench, town: Path, agents: int, people: int, settings: str = "") -> tuple[str, list[float]]:
    """The schedule that was taken, and the flows."""
    scenario = bench.scratch / "scenario.ini"
    scenario.write_text(f"[crowd]\nagents = {agents}\npeople = {people}\n{settings}\n")
    schedule = bench.wend("run", town, "--backend", "cpu", "--scenario", scenario)["schedule"]
    with (bench.scratch / "out" / "streets.csv").open() as file:
        return schedule, [float(row["flow_per_hour"]) for row in csv.DictReader(file)]


def most_quiet_people(bench: Bench, town: Path, agents: int) -> int:
    quiet, crowded = FEWEST_PEOPLE, MOST_PEOPLE
    for _ in range(HALVINGS):
        between = round(math.sqrt(quiet * crowded))
        quiet, crowded = (between, crowded) if run(bench, town, agents, between)[0] == "trips" else (quiet, between)
    return quiet


def gap_percent(one: list[float], other: list[float]) -> float:
    return 100 * sum(abs(a - b) for a, b in zip(one, other, strict=True)) / sum(one)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_maps_argument(parser, ", ".join(TOWNS))
    maps = parser.parse_args().maps
    rows: list[list[object]] = []
    is_within_noise = True
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(maps, Path(scratch), len(os.sched_getaffinity(0)), 1, [])
        for town, agents in ((maps / name, agents) for name in TOWNS for agents in AGENTS):
            people = most_quiet_people(bench, town, agents)
            trips, windows, other_seed = (
                run(bench, town, agents, people, settings)[1]
                for settings in ("schedule = trips", "schedule = windows", "schedule = trips\nseed = 2")
            )
            of_schedules, of_seeds = gap_percent(trips, windows), gap_percent(trips, other_seed)
            is_within_noise &= of_schedules < of_seeds
            rows.append([town.name, agents, people, of_schedules, of_seeds])
    head = "Map | Agents | People at the switch | Between schedules | Between seeds"
    table("The sum of the differences of flow, in per cent of all flow", head, rows)
    if not is_within_noise:
        sys.exit("The schedules differ by more than two seeds do.")


if __name__ == "__main__":
    main()
