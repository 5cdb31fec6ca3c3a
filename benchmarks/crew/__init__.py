"""Crew rostering."""

from benchmarks.crew import paper, quality

FIGURES = {"crew-orlib": quality.or_library, "crew-gerad": quality.gerad, "junker": paper.experiments}
