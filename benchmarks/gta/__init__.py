"""GTA assignment."""

from benchmarks.gta import paper, quality, replanning

FIGURES = {"gta-auto": quality.auto, "gta-replan": replanning.one_gone, "guddeti": paper.strategies}
