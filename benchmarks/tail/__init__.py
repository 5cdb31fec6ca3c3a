"""Tail assignment."""

from benchmarks.tail import paper, planning, quality

FIGURES = {
    "tail-feasible": quality.feasible,
    "tail-auto": quality.auto,
    "tail-checks": planning.checks,
    "tail-replan": planning.replan,
    "tail-large": planning.large,
    "tail-restarts": paper.restarts,
}
