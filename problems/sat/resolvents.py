"""Satz's preparation: adding the short resolvents of short clauses (Li and Anbulagan)."""

from collections import defaultdict
from itertools import combinations, permutations

from .ragged import Clause, Ragged

LONGEST = 3
# These keep the preparation within about a second.
MOST_CLAUSES, MOST_RESOLUTIONS = 300_000, 300_000


def short_resolvents(clauses: Ragged) -> list[Clause]:
    """Of two clauses that clash in one literal and share another, which keeps the result short."""
    if ((clauses.lengths >= 2) & (clauses.lengths <= LONGEST)).sum() > MOST_CLAUSES:
        return []
    short = clauses.where(clauses.lengths <= LONGEST).tuples()
    waiting = [clause for clause in short if len(clause) >= 2]
    known, given, resolutions = set(short), len(waiting), 0
    having: dict[Clause, list[Clause]] = defaultdict(list)
    for clause in waiting:
        for pivot, shared in permutations(clause, 2):
            for other in having.get((pivot ^ 1, shared), ()):
                literals, resolutions = {*clause, *other} - {pivot, pivot ^ 1}, resolutions + 1
                resolvent = tuple(sorted(literals))
                parts = (part for size in range(1, len(resolvent) + 1) for part in combinations(resolvent, size))
                if known.isdisjoint(parts) and not any(literal ^ 1 in literals for literal in literals):
                    known.add(resolvent)
                    waiting.append(resolvent)
            if resolutions > MOST_RESOLUTIONS:
                return waiting[given:]
        for pair in permutations(clause, 2):
            having[pair].append(clause)
    return waiting[given:]
