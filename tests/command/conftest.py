"""Fixtures for the tests of the command. In CI, whatever is missing is a failure; elsewhere it is a skip."""

import os
import re
from pathlib import Path

import pytest
from helpers import wend


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("WEND_TEST_DATA")
    if not folder or not Path(folder, "maps").is_dir():
        missing("WEND_TEST_DATA does not name the test data")
    return Path(folder)


@pytest.fixture(scope="session")
def backend_flags():
    """Gives the flags for "cpu", "reference", "pocl" or "rusticl"."""
    listing = wend("devices").stdout

    def flags(name):
        if name in ("cpu", "reference"):
            return ["--backend", name]
        platform = {"pocl": "Portable Computing Language", "rusticl": "rusticl"}[name]
        found = re.search(rf"^(\d+) .*\n.*{platform}", listing, re.MULTILINE)
        if not found:
            missing(f"no {platform} device")
        return ["--backend", "opencl", "--device", found.group(1)]

    return flags
