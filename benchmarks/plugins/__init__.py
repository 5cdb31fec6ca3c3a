"""What holds for every plugin, and the tutorial's. These figures need no shared data."""

from benchmarks.plugins import growth, interrupting, proofs, refusals, rules, stopping, tutorial

FIGURES = {
    "tsp": tutorial.speed_up,
    "proofs": proofs.cross,
    "growth": growth.tenfold,
    "overrun": stopping.overrun,
    "signals": stopping.signals,
    "interrupts": interrupting.random_moments,
    "refusals": refusals.oversized,
    "rules": rules.calls,
}
