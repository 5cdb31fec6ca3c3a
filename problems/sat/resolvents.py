"""Satz's preparation: adding the short resolvents of short clauses (Li and Anbulagan)."""

from collections import defaultdict
from itertools import combinations, permutations

Clause = tuple[int, ...]

LONGEST = 3
# These keep the preparation within about a second.
MOST_CLAUSES, MOST_RESOLUTIONS = 300_000, 300_000


def short_resolvents(clauses: list[Clause]) -> list[Clause]:
    """Of two clauses that clash in one literal and share another, which keeps the result short."""
    waiting = list(dict.fromkeys(clause for clause in clauses if 2 <= len(clause) <= LONGEST))
    if len(waiting) > MOST_CLAUSES:
        return []
    known, given, resolutions = set(clauses), len(waiting), 0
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
