"""Times one library's betweenness on a streets.csv: peer.py NAME STREETS.csv THREADS

Prints JSON with the seconds of the one call that computes it, and a value for each street; cityseer gives one for
each junction instead. Each library runs in a process of its own, because they bring different runtimes.
"""

import csv
import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

Street = tuple[int, int, float]  # From, to, length in cm.
Prepared = tuple[Callable[[], Any], Callable[[Any], list[float]]]  # The call, and how to read its result.


def with_graph_tool(streets: list[Street], _junctions: int) -> Prepared:
    from graph_tool import Graph, centrality

    graph = Graph(directed=False)
    lengths = graph.new_edge_property("double")
    graph.add_edge_list(streets, eprops=[lengths])
    return lambda: centrality.betweenness(graph, weight=lengths, norm=False), lambda found: list(found[1].a)


def with_igraph(streets: list[Street], _junctions: int) -> Prepared:
    import igraph

    graph, lengths = igraph.Graph([street[:2] for street in streets]), [street[2] for street in streets]
    return lambda: graph.edge_betweenness(directed=False, weights=lengths), list


def with_networkit(streets: list[Street], junctions: int) -> Prepared:
    import networkit

    graph = networkit.Graph(junctions, weighted=True)
    for street in streets:
        graph.addEdge(*street)
    graph.indexEdges()

    def read(found: Any) -> list[float]:  # noqa: ANN401
        scores = found.edgeScores()
        return [scores[graph.edgeId(a, b)] / 2 for a, b, _ in streets]

    return networkit.centrality.Betweenness(graph, computeEdgeCentrality=True).run, read


def with_cityseer(streets: list[Street], junctions: int) -> Prepared:
    from cityseer import rustalgos

    network = rustalgos.graph.NetworkStructure()
    for junction in range(junctions):
        network.add_street_node(str(junction), 0, 0, True, 1)
    for a, b, length_cm in streets:
        for start, end in ((a, b), (b, a)):
            network.add_street_edge(start, end, 0, str(start), str(end), f"LINESTRING (0 0, {length_cm / 100} 0)")
    everywhere_m = 500_000
    return (
        lambda: network.centrality_shortest(
            [everywhere_m],
            closeness_exprs=[],
            betweenness_exprs=[("paths", "1")],
            compute_cycles=False,
            tolerance=0,
            pbar_disabled=True,
        ),
        lambda found: list(found.metrics["paths"][everywhere_m]),
    )


PEERS = {"graph-tool": with_graph_tool, "igraph": with_igraph, "NetworKit": with_networkit, "cityseer": with_cityseer}


def main(name: str, path: str, threads: str) -> None:
    os.environ["OMP_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = threads
    with open(path, encoding="utf-8", newline="") as file:
        streets = [
            (int(r["from"]), int(r["to"]), float(round(100 * float(r["length_m"])))) for r in csv.DictReader(file)
        ]
    call, read = PEERS[name](streets, 1 + max(street[1] for street in streets))
    began_s = time.perf_counter()
    found = call()
    print(json.dumps({"s": time.perf_counter() - began_s, "values": [float(value) for value in read(found)]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
