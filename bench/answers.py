"""How soon a planner's questions are answered: a sketch, and a thousand candidate links."""

import json
import math
import random
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from harness import WEND, Bench, Contender, Sample, require
from release import RELEASE, build_release

CANDIDATES, LONGEST_LINK_M, DEGREE_M = 1000, 200, 111_195


def main_streets(bench: Bench, town: Path) -> list[dict[str, Any]]:
    bench.wend("run", town, "--backend", "cpu")
    features = json.loads((bench.scratch / "out" / "streets.geojson").read_text())["features"]
    return [feature for feature in features if feature["properties"]["component"] == 0]


@contextmanager
def serving(bench: Bench, town: Path, program: Path) -> Iterator[str]:
    command = [program, "serve", town, "--backend", "cpu", "--threads", bench.threads, "--quiet"]
    with subprocess.Popen([*map(str, command)], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip().replace("/?", "/sketch?") if server.stdout else ""
        finally:
            server.terminate()


def sketch(address: str, edits: list[dict[str, object]]) -> Sample:
    began_s = time.perf_counter()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(address, json.dumps({"edits": edits}).encode()) as reply:
        reply.read()
    return {"s": time.perf_counter() - began_s}


def sketch_changes(bench: Bench) -> None:
    """From the request to the end of the reply. The page then takes a moment to draw it."""
    town, work = bench.maps / "helsinki.osm.pbf", "A sketch, helsinki"
    busiest = max(main_streets(bench, town), key=lambda s: s["properties"]["flow"] * s["properties"]["length_m"])
    (x, y), (next_x, next_y) = busiest["geometry"]["coordinates"][:2]
    at = [(x + next_x) / 2, (y + next_y) / 2]
    edits: dict[str, dict[str, object]] = {
        "a closure": {"tool": "close", "points": [at]},
        "a link": {"tool": "link", "points": [at, [x + 0.002, y + 0.001]]},
        "a place": {"tool": "place", "kind": "shops", "amount": 20, "points": [at]},
        "an event": {"tool": "event", "direction": "leave", "people": 5000, "over_s": 600, "points": [at]},
    }
    with serving(bench, town, WEND) as address, serving(bench, town, build_release()) as old_address:
        for name, edit in edits.items():
            contenders: dict[str, Contender] = {
                "wend": partial(sketch, address, [edit]),
                RELEASE: partial(sketch, old_address, [edit]),
            }
            bench.record(f"{work}, {name}", bench.take_turns(work, contenders), "s", beside="wend")


def rank_candidates(bench: Bench) -> None:
    town, work = bench.maps / "baltimore.osm.pbf", f"{CANDIDATES:,} candidate links, baltimore"
    ends = [street["geometry"]["coordinates"][0] for street in main_streets(bench, town)]
    luck, lines = random.Random(1), ["from_lon,from_lat,to_lon,to_lat"]
    while len(lines) <= CANDIDATES:
        (x, y), (other_x, other_y) = luck.sample(ends, 2)
        if 30 < DEGREE_M * math.hypot((other_x - x) * math.cos(math.radians(y)), other_y - y) < LONGEST_LINK_M:
            lines.append(f"{x},{y},{other_x},{other_y}")
    (bench.scratch / "links.csv").write_text("\n".join(lines))

    def whole(*arguments: object) -> Sample:
        return {"s": bench.wend(*arguments, "--backend", "cpu")["wall_s"]}

    contenders = {
        "one run": partial(whole, "run", town),
        "suggest": partial(whole, "suggest", town, "--candidates", bench.scratch / "links.csv"),
    }
    bench.record(work, bench.take_turns(work, dict(contenders)), "s", beside="one run")
    require(len((bench.scratch / "out" / "links.csv").read_text().splitlines()) > CANDIDATES / 2, "links were left out")
