"""Times cityseer's angular measures on a streets.geojson: angular_peer.py STREETS.geojson RADIUS THREADS

Prints JSON with the seconds of the one call that computes them, and each street's betweenness and closeness.
"""

import json
import os
import sys
import time


def main(path: str, radius_m: str, threads: str) -> None:
    os.environ |= {"RAYON_NUM_THREADS": threads, "CITYSEER_QUIET_MODE": "true"}
    import geopandas
    import networkx
    from cityseer.metrics import networks
    from cityseer.tools import graphs, io

    streets = geopandas.read_file(path)
    streets = streets.to_crs(streets.estimate_utm_crs())
    primal, ids = networkx.MultiGraph(crs=streets.crs.to_epsg()), {}
    for number, start, end, line in zip(streets["id"], streets["from"], streets["to"], streets.geometry, strict=True):
        if start != end:
            for junction, (x, y) in ((start, line.coords[0]), (end, line.coords[-1])):
                primal.add_node(str(junction), x=x, y=y)
            ids[frozenset((str(start), str(end))), primal.add_edge(str(start), str(end), geom=line)] = number
    nodes, _, structure = io.network_structure_from_nx(graphs.nx_to_dual(primal))
    began_s = time.perf_counter()
    nodes = networks.centrality_simplest(
        structure,
        nodes,
        [int(radius_m)],
        closeness={"n": "1", "depth": "c"},
        betweenness={"paths": "1"},
        postprocess={},
    )
    seconds = time.perf_counter() - began_s
    found = {
        ids[frozenset((row["primal_edge_node_a"], row["primal_edge_node_b"])), row["primal_edge_idx"]]: {
            "betweenness": row[f"cc_paths_{radius_m}_ang"],
            "integration": row[f"cc_n_{radius_m}_ang"] / max(row[f"cc_depth_{radius_m}_ang"], 1e-9),
        }
        for _, row in nodes.iterrows()
    }
    print(json.dumps({"s": seconds, "streets": found}))


if __name__ == "__main__":
    main(*sys.argv[1:])
