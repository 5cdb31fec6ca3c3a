"""The crew and the pairings as the planner gives them, with the rules. Times are whole minutes."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

import attrs

from salsa.errors import InvalidSolution, quote

from ..common import Plan

WEEK = 7 * 24 * 60
DEFAULT_PENALTY = 10_000.0
_EPOCH = datetime(1970, 1, 1)


def minutes(moment: datetime) -> int:
    """In UTC, if it has a zone."""
    return (moment.replace(tzinfo=None) - _EPOCH - (moment.utcoffset() or timedelta())) // timedelta(minutes=1)


def moment(minute: int) -> datetime:
    return _EPOCH + timedelta(minutes=minute)


@attrs.frozen(order=True)
class Duty:
    """A pairing, or without a name a preassigned activity, which needs no rest after it."""

    start: int
    end: int
    credit: int
    name: str = ""
    base: str = ""
    requires: frozenset[str] = frozenset()
    penalty: float = DEFAULT_PENALTY

    def __str__(self) -> str:
        return self.name or f"the preassignment of {moment(self.start):%Y-%m-%d %H:%M}"


@attrs.frozen
class Member:
    name: str
    base: str
    min_rest: int = 0
    max_credit: float = math.inf
    max_week_credit: float = math.inf
    qualifications: frozenset[str] = frozenset()
    preassigned: tuple[Duty, ...] = ()

    def fault(self, pairings: Sequence[Duty]) -> str | None:
        """The first rule that the roster breaks, in words that follow the member's name."""
        for pairing in pairings:
            if pairing.base != self.base:
                return f"is not of the base of {pairing}, {pairing.base}"
            if lacking := pairing.requires - self.qualifications:
                return f"lacks {' and '.join(sorted(lacking))} for {pairing}"
        roster = sorted([*self.preassigned, *pairings])
        for duty, following in pairwise(roster):
            if following.start < duty.end + self.min_rest * bool(duty.name):
                return f"has {following} {'during' if following.start < duty.end else 'too soon after'} {duty}"
        if (credit := sum(duty.credit for duty in roster)) > self.max_credit:
            return f"has a credit of {credit}, more than {self.max_credit:g}"
        for position, first in enumerate(roster):
            credit = sum(duty.credit for duty in roster[position:] if duty.start < first.start + WEEK)
            if credit > self.max_week_credit:
                return f"has a credit of {credit} in the week from {first}, more than {self.max_week_credit:g}"
        return None


@attrs.frozen
class Month:
    """`costs` is by crew member and pairing. If the times came with a zone, the month `is_in_utc`."""

    crew: dict[str, Member]
    pairings: dict[str, Duty]
    costs: dict[tuple[str, str], float] = attrs.Factory(dict)
    remarks: list[str] = attrs.field(factory=list, eq=False)
    is_in_utc: bool = attrs.field(default=False, eq=False)

    def rosters(self, plan: Plan) -> dict[str, list[Duty]]:
        """Each crew member's pairings. Raises `InvalidSolution` for an unknown name."""
        rosters: dict[str, list[Duty]] = {name: [] for name in self.crew}
        for name, who in plan.items():
            if name not in self.pairings:
                raise InvalidSolution(f"there is no pairing {quote(name)}")
            if who and who not in self.crew:
                raise InvalidSolution(f"there is no crew member {quote(who)}")
            if who:
                rosters[who].append(self.pairings[name])
        return rosters

    def cost(self, plan: Plan) -> float:
        """Raises `InvalidSolution` for a broken rule."""
        for who, roster in self.rosters(plan).items():
            if fault := self.crew[who].fault(roster):
                raise InvalidSolution(f"{who} {fault}")
        return math.fsum(
            self.costs.get((plan[name], name), 0.0) if plan.get(name) else pairing.penalty
            for name, pairing in self.pairings.items()
        )
