"""Round-robin timetables."""

from benchmarks.roundrobin import breaks, sizes, tails

FIGURES = {
    "roundrobin": sizes.largest,
    "breaks": breaks.by_model,
    "heavy-tail": tails.twelve_teams,
    "cutoffs": tails.cutoffs,
}
