"""Round-robin timetables."""

from benchmarks.roundrobin import sizes, tails

FIGURES = {"roundrobin": sizes.largest, "heavy-tail": tails.twelve_teams, "cutoffs": tails.cutoffs}
