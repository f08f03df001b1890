"""Makes random links and closures, and measures how far their effects reach. docs/validation.md has the table."""

import argparse
import math
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from harness import WEND, add_maps_argument, output_of, table
from locality import Place, Street, apart_m, middle_of_longest_piece, run, streets_of

NEAR_M, FAR_M = 300, 4000
LINK_M = (30, 250)
TOWNS = ["helsinki.osm.pbf", "monaco.osm.gz", "baltimore.osm.pbf", "campo-grande.osm.gz"]


class Reach(NamedTuple):
    overstated: int  # Streets beyond NEAR_M that are flagged for more than the edit carries, plus twice their noise.
    same_share: float  # Of the used streets beyond FAR_M, those with the very same flow. NaN if they are few.


def draw_edit(streets: list[Street], dice: random.Random, is_link: bool) -> list[Place]:
    """The two ends of a link, or a point of a street to close."""
    one = middle_of_longest_piece(dice.choice(streets))
    others = [at for at in map(middle_of_longest_piece, streets) if LINK_M[0] < apart_m(one, at) < LINK_M[1]]
    return [one, dice.choice(others or [one])] if is_link else [one]


def measure(compared: list[Street], given: list[Place]) -> Reach:
    edited = [street for street in compared if street["status"] in ("new", "removed")]
    carried = max((max(s["flow_per_hour_before"] or 0, s["flow_per_hour_after"] or 0) for s in edited), default=0)
    places: list[Place] = given + [point for street in edited for point in street["line"]]

    def away_m(street: Street) -> float:
        return min(apart_m(place, point) for place in places for point in street["line"])

    flagged = [street for street in compared if street["status"] in ("busier", "quieter")]
    overstated = [s for s in flagged if abs(s["change"]) > carried + 2 * s["noise"] and away_m(s) > NEAR_M]
    far = [street["change"] == 0 for street in compared if street["flow_per_hour_before"] and away_m(street) > FAR_M]
    return Reach(len(overstated), statistics.mean(far) if len(far) >= 100 else math.nan)


def try_edit(town: Path, scratch: Path, places: list[Place]) -> Reach | None:
    """None if wend refuses the edit, as it does a link whose ends come to one place."""
    points = " ".join(f"{x:.8f},{y:.8f}" for x, y in places)
    edit = f"[link it]\nline = {points}\n" if len(places) > 1 else f"[close it]\nat = {points}\n"
    (scratch / "edit.ini").write_text(edit)
    command = [WEND, "run", town, "-o", scratch / "after", "--backend", "cpu", "--scenario", scratch / "edit.ini"]
    if subprocess.run(list(map(str, command)), capture_output=True, check=False).returncode != 0:
        return None
    output_of(WEND, "compare", scratch / "before", scratch / "after", "-o", scratch / "change")
    compared = streets_of(scratch / "change")
    reach = measure(compared, places)
    print(" ".join(edit.split()), reach, file=sys.stderr)
    return reach


def try_edits(source: Path, scratch: Path, tries: int) -> list[list[object]]:
    town = scratch / "town.wend"
    output_of(WEND, "build", source, "-o", town, "--backend", "cpu")
    streets = [s for s in run(town, scratch / "before") if s["flow"] > 0 and s["level"] == 0 and s["length_m"] > 10]
    dice = random.Random(1)
    rows: list[list[object]] = []
    for name in ("links", "closures"):
        found = [r for _ in range(tries) if (r := try_edit(town, scratch, draw_edit(streets, dice, name == "links")))]
        shares = [100 * reach.same_share for reach in found if not math.isnan(reach.same_share)]
        same: list[object] = [statistics.median(shares), min(shares)] if shares else ["", ""]
        rows.append([source.name, f"{len(found)} {name}", sum(reach.overstated > 0 for reach in found), *same])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_maps_argument(parser, "the towns")
    parser.add_argument("--towns", nargs="+", default=TOWNS)
    parser.add_argument("--tries", type=int, default=20)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [r for name in arguments.towns for r in try_edits(arguments.maps / name, Path(folder), arguments.tries)]
    head = "Map | Edits | That overstate a street over 300 m away | % the same over 4 km away: median | Least"
    table("Random edits", head, rows)


if __name__ == "__main__":
    main()
