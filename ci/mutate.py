"""Breaks each equation and rule of the papers and of the walk in turn, and checks that a test then fails.

    python3 ci/mutate.py [WORD...]

It works on a copy in build-mutate, and takes about a quarter of an hour, so .ci/run leaves it out. With words, it
tries only the faults that have one of them in their names.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from mutants import MUTANTS, Mutant

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "build-mutate"
SOURCES = ["CMakeLists.txt", "ci", "host", "include", "kernels", "maps", "pyproject.toml", "python", "tests"]
LONGEST_TEST_S = 60


def build() -> None:
    command = ["cmake", "--build", str(COPY / "build"), "--target", "unit_tests", "wend_command"]
    subprocess.run(command, check=True, capture_output=True)


def passes(suite: str) -> bool:
    """A fault may send an agent round in circles for ever, so the time is limited."""
    command = [str(COPY / "build" / "unit_tests"), f"--filter={suite}/*"]
    if suite.endswith(".py"):
        command = ["/usr/bin/python3", "-B", "-m", "pytest", "-x", "-p", "no:cacheprovider", f"tests/command/{suite}"]
    environment = os.environ | {"WEND": str(COPY / "build" / "wend")}
    limited = ["prlimit", f"--cpu={LONGEST_TEST_S}", *command]
    return subprocess.run(limited, check=False, capture_output=True, cwd=COPY, env=environment).returncode == 0


def prepare(chosen: list[Mutant]) -> None:
    subprocess.run([ROOT / "ci" / "install", "build", "test"], check=True)
    COPY.mkdir(exist_ok=True)
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.rmtree(COPY / name, ignore_errors=True)
            shutil.copytree(ROOT / name, COPY / name, copy_function=shutil.copy)
        else:
            shutil.copy(ROOT / name, COPY)
    subprocess.run(
        [COPY / "ci" / "build", "build", "-DWEND_TESTS=ON", "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-Og"],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    if failing := [suite for suite in {mutant.suite for mutant in chosen} if not passes(suite)]:
        sys.exit(f"These suites fail with nothing broken: {', '.join(failing)}")


def survives(mutant: Mutant) -> bool:
    path = COPY / mutant.path
    sound = path.read_text()
    if sound.count(mutant.sound) != 1:
        sys.exit(f"{mutant.path} no longer has just one {mutant.sound!r}. Bring ci/mutants.py up to date.")
    try:
        path.write_text(sound.replace(mutant.sound, mutant.broken))
        build()
        return passes(mutant.suite)
    finally:
        path.write_text(sound)


def main() -> None:
    chosen = [mutant for mutant in MUTANTS if any(word in mutant.name for word in sys.argv[1:] or [""])]
    prepare(chosen)
    survivors = 0
    for mutant in chosen:
        survived = survives(mutant)
        survivors += survived
        print("SURVIVED" if survived else "caught  ", mutant.name, flush=True)
    print(f"{len(chosen) - survivors} of {len(chosen)} faults were caught.")
    sys.exit(survivors > 0)


if __name__ == "__main__":
    main()
