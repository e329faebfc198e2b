"""Answers a benchmark job with igraph. The protocol is described in run-peer.ts."""
import json
import sys
import time
import warnings

import igraph

warnings.simplefilter("ignore")
size, job = int(sys.argv[2]), json.loads(sys.argv[3])
question = job["question"]
with open(sys.argv[1]) as lines:
    rows = [line.split() for line in lines]
edges = [(int(row[0]), int(row[1])) for row in rows]
weights = [float(row[2]) for row in rows]

if question == "withinHops":
    # igraph has no hop bound, so it gets one copy of the graph for each hop, with free edges to the next copy.
    layers = job["asked"][0][2]
    steps = edges + [(city, city) for city in range(size)]
    edges = [(a + layer * size, b + (layer + 1) * size) for layer in range(layers) for a, b in steps]
    weights = (weights + [0.0] * size) * layers
    graph = igraph.Graph(n=size * (layers + 1), edges=edges, directed=True)
else:
    graph = igraph.Graph(n=size, edges=edges, directed=True)
graph.es["weight"] = weights


def answer(asked):
    if question == "matrix":
        half = len(asked) // 2
        return graph.distances(sorted(set(asked[:half])), sorted(set(asked[half:])), weights="weight")
    source, target = asked[:2]
    if question == "shortest":
        return graph.get_shortest_paths(source, target, output="epath")
    if question == "allShortest":
        return graph.get_all_shortest_paths(source, target)
    if question == "kCheapest":
        return graph.get_k_shortest_paths(source, target, k=asked[2], weights="weight", output="epath")
    if question == "withinHops":
        target += asked[2] * size
    return graph.get_shortest_paths(source, target, weights="weight", output="epath")


def costs(found):
    if question == "matrix":
        return sorted(cost for row in found for cost in row if 0 < cost < float("inf"))
    if question == "allShortest":
        return [len(path) - 1 for path in found]
    return [len(path) if question == "shortest" else sum(weights[edge] for edge in path) for path in found if path]


print("ready", flush=True)
for asked in job["asked"]:
    start = time.perf_counter()
    found = answer(asked)
    milliseconds = 1000 * (time.perf_counter() - start)
    print(json.dumps({"milliseconds": milliseconds, "costs": costs(found)}), flush=True)
