"""Tuning, and the lab's own speed."""

from benchmarks.lab import throughput, tuning

FIGURES = {
    "tune-satellite": tuning.satellite,
    "tune-tail": tuning.tail,
    "tune-generated-tail": tuning.generated_tail,
    "tune-gta": tuning.gta,
    "throughput": throughput.workers,
}
