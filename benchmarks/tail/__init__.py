"""Tail assignment."""

from benchmarks.tail import paper, quality

FIGURES = {"tail-feasible": quality.feasible, "tail-auto": quality.auto, "tail-restarts": paper.restarts}
