"""What holds for every plugin, and the tutorial's. These figures need no shared data."""

from benchmarks.plugins import growth, refusals, stopping, tutorial

FIGURES = {
    "tsp": tutorial.speed_up,
    "growth": growth.tenfold,
    "overrun": stopping.overrun,
    "signals": stopping.signals,
    "refusals": refusals.oversized,
}
