"""GTA assignment."""

from benchmarks.gta import paper, quality

FIGURES = {"gta-auto": quality.auto, "guddeti": paper.strategies}
