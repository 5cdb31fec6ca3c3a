"""Tuning, and the lab's own speed."""

from benchmarks.lab import peers, throughput, tuning

FIGURES = {
    "tune-synthesis": tuning.synthesis,
    "tune-plugin": tuning.plugin,
    "tune-auto": tuning.from_auto,
    "tune-peers": peers.beside_other_tuners,
    "tune-tutorial": tuning.tutorial,
    "throughput": throughput.workers,
}
