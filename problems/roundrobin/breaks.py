"""Ordering weeks and choosing venues for few breaks. Neither can break a rule.

A break is two successive games of a team that are both at home or both away, even with a bye between them.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from heapq import nsmallest
from itertools import groupby, permutations
from typing import NamedTuple

# The home and the away team of each period. A bye is a game against the team numbered `count`, beyond the last.
Week = list[tuple[int, int]]

# About how many pairs of weeks `rearranged` tries, which takes some hundredths of a second.
EFFORT = 10_000


class Runs(NamedTuple):
    breaks: int
    longest: int


def runs(games: Iterable[tuple[Hashable, Hashable]]) -> Runs:
    """Of pairs of a home and an away team, in the order of their weeks."""
    at_home = defaultdict(list)
    for home, away in games:
        at_home[home].append(True)
        at_home[away].append(False)
    lengths = [len(list(run)) for venues in at_home.values() for _, run in groupby(venues)]
    return Runs(sum(lengths) - len(lengths), max(lengths, default=0))


def fewest_breaks(count: int, rounds: int = 1) -> int:
    """A lower bound. Without byes only two teams can alternate all round: two with the same venues never meet."""
    return 0 if count % 2 else rounds * (count - 2)


def season(weeks: list[Week], count: int, rounds: int) -> list[Week]:
    """From the weeks of one round."""

    def runs_of(weeks: list[Week]) -> Runs:
        return runs(game for week in weeks for game in week if count not in game)

    if runs_of(weeks).breaks > fewest_breaks(count):
        weeks = rearranged(weeks, count)
    if rounds == 1:
        return weeks
    # Repeating the weeks in their order costs a break for nearly each team. Playing the first one last does not.
    returns = [[(away, home) for home, away in week] for week in weeks]
    return min(weeks + returns, weeks + returns[1:] + returns[:1], key=runs_of)


class _Opening(NamedTuple):
    """The first weeks, each with the teams at home in it. `due` are those who should be at home next. Sets are bits."""

    breaks: int
    due: int
    left: frozenset[int]
    placed: tuple[tuple[int, int], ...]


def rearranged(weeks: list[Week], count: int) -> list[Week]:
    """The games of two weeks form cycles of even length, so each team can be at home in just one of the two.

    Weeks are therefore placed two at a time, which keeps runs short and home games even. The best openings are kept.
    """
    opponents = [dict(week) | {away: home for home, away in week} for week in weeks]
    resting = [1 << opponent[count] if count % 2 else 0 for opponent in opponents]
    cycles = {(one, two): _cycles(opponents[one], opponents[two]) for one, two in permutations(range(len(weeks)), 2)}
    everyone = (1 << count) - 1

    def extended(opening: _Opening, one: int, two: int) -> _Opening:
        # A team that rests in the first of the two weeks has its next game in the second.
        wanted, hosts = opening.due ^ resting[one], 0
        for members, half in cycles[one, two]:
            wrong = ((half ^ wanted) & members & everyone).bit_count()
            hosts |= half if 2 * wrong <= (members & everyone).bit_count() else members ^ half
        breaks = opening.breaks + ((hosts ^ wanted) & everyone).bit_count() if opening.placed else 0
        placed = (*opening.placed, (one, hosts), (two, ~hosts))
        return _Opening(breaks, hosts ^ resting[two], opening.left - {one, two}, placed)

    def finished(opening: _Opening) -> _Opening:
        (last,) = opening.left
        hosts = sum(1 << (one if opening.due >> one & 1 else other) for one, other in weeks[last])
        breaks = ((hosts ^ opening.due) & everyone & ~resting[last]).bit_count()
        return opening._replace(breaks=opening.breaks + breaks, placed=(*opening.placed, (last, hosts)))

    openings, width = [_Opening(0, 0, frozenset(range(len(weeks))), ())], 1 + 6 * EFFORT // len(weeks) ** 3
    for _ in range(len(weeks) // 2):
        longer = (extended(opening, *pair) for opening in openings for pair in permutations(sorted(opening.left), 2))
        distinct = {(each.breaks, each.due, each.left): each for each in longer}
        openings = nsmallest(width, distinct.values(), key=lambda opening: opening.breaks)
    best = min(map(finished, openings), key=lambda opening: opening.breaks)
    return [
        [(one, other) if hosts >> one & 1 else (other, one) for one, other in weeks[week]]
        for week, hosts in best.placed
    ]


def _cycles(first: dict[int, int], second: dict[int, int]) -> list[tuple[int, int]]:
    """For the opponents of two weeks: the teams of each cycle, and every other one of them."""
    cycles, seen = [], 0
    for team in first:
        members = half = 0
        while not seen >> team & 1:
            half |= 1 << team
            members |= 1 << team | 1 << first[team]
            seen, team = seen | members, second[first[team]]
        if members:
            cycles.append((members, half))
    return cycles
