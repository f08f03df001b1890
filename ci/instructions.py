"""Counts the instructions of a decision and of preparation: python3 ci/instructions.py [BUILD_FOLDER]

Seconds vary too much to be tested, but these counts hardly vary at all. They are Callgrind's, for the demo town on one
thread with AVX2. A decision has its share of drawing and starting trips. The limits are some 15 % above the counts of
Debian 12's GCC.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

TOWN = Path(__file__).resolve().parents[1] / "maps" / "demo-town.osm"
CALLGRIND = ["valgrind", "-q", "--tool=callgrind"]
CROWD = ["--agents", "5000", "--people", "100", "--backend", "cpu", "--threads", "1"]
MOST_A_DECISION = {"trips": 640, "windows": 1200}
MOST_TO_PREPARE = 110_000_000


def count(wend: Path, function: str, schedule: str) -> tuple[int, int]:
    """The instructions within one public function, and the decisions of the run."""
    with tempfile.TemporaryDirectory() as scratch:
        counts, scenario = Path(scratch, "counts"), Path(scratch, "scenario.ini")
        scenario.write_text(f"[crowd]\nschedule = {schedule}\n")
        callgrind = [*CALLGRIND, f"--callgrind-out-file={counts}", f"--toggle-collect={function}"]
        command = [str(wend), "run", str(TOWN), *CROWD, "--scenario", str(scenario), "--quiet", "-o", f"{scratch}/out"]
        subprocess.run([*callgrind, *command], env=os.environ | {"WEND_CPU": "avx2"}, check=True)
        summary = json.loads(Path(scratch, "out", "summary.json").read_text())
        instructions = int(re.findall(r"^totals: (\d+)", counts.read_text(), re.MULTILINE)[0])
        return instructions, summary["decisions"] + summary["warm_up_decisions"]


def main() -> None:
    if "avx2" not in Path("/proc/cpuinfo").read_text().split():
        print("The limits are for AVX2, which this processor lacks, so nothing was counted.")
        return
    wend = Path(sys.argv[1] if len(sys.argv) > 1 else "build", "wend")
    found = {"preparation": (count(wend, "wend_crowd_create", "trips")[0], MOST_TO_PREPARE)}
    for schedule, most in MOST_A_DECISION.items():
        instructions, decisions = count(wend, "wend_crowd_advance", schedule)
        found[f"a decision, by {schedule}"] = (instructions // decisions, most)
    for what, (instructions, most) in found.items():
        print(f"{what}: {instructions:,} instructions, of at most {most:,}")
    if not all(0 < instructions <= most for instructions, most in found.values()):
        sys.exit("wend takes more instructions than it did.")


if __name__ == "__main__":
    main()
