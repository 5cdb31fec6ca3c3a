"""Satellite scheduling."""

from benchmarks.satellite import geometry, paper, peers, quality, speed, startup

FIGURES = {
    "speed": speed.step,
    "startup": startup.startup,
    "scale": speed.scale,
    "exact": quality.greedy_and_exact,
    "auto": quality.auto,
    "record": quality.record,
    "peers": peers.compare,
    "table1": paper.propagation,
    "table2": paper.discrepancies,
    "generators": paper.generators,
    "caseau": quality.caseau,
    "geometry": geometry.flat_and_true,
}
