"""Satellite scheduling."""

from benchmarks.satellite import paper, peers, quality, speed

FIGURES = {
    "speed": speed.step,
    "startup": speed.startup,
    "scale": speed.scale,
    "exact": quality.greedy_and_exact,
    "auto": quality.auto,
    "peers": peers.compare,
    "table1": paper.propagation,
    "table2": paper.discrepancies,
    "generators": paper.generators,
    "caseau": quality.caseau,
}
