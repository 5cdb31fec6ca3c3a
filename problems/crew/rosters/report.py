"""A plan in the planner's words: why pairings are open, and what each crew member does."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import islice

from salsa.errors import listed

from ..common import Plan, Sheet
from .month import Duty, Member, Month, moment

MOST_NAMED = 3
MOST_NOTES = 20
_PLURALS = {"is": "are", "has": "have", "lacks": "lack", "costs": "cost"}


def open_pairings(month: Month, plan: Plan) -> Iterator[tuple[Duty, str]]:
    """Each with what stops the crew members of its base. The most frequent reason comes first."""
    rosters = month.rosters(plan)
    for pairing in (pairing for name, pairing in month.pairings.items() if not plan.get(name)):
        by_reason = defaultdict(list)
        for name, member in month.crew.items():
            if member.base == pairing.base:
                is_dear = month.costs.get((name, pairing.name), 0.0) >= pairing.penalty
                otherwise = "costs at least its penalty" if is_dear else "could still take it"
                by_reason[_obstacle(member, rosters[name], pairing) or otherwise].append(name)
        ranked = sorted(by_reason.items(), key=lambda entry: -len(entry[1]))
        yield pairing, "; ".join(_phrase(*entry) for entry in ranked) or "its base has no crew"


def _obstacle(member: Member, held: list[Duty], pairing: Duty) -> str | None:
    if lacking := pairing.requires - member.qualifications:
        return f"lacks {' and '.join(sorted(lacking))}"
    duties = [*member.preassigned, *held]
    for duty in duties:
        if duty.start < pairing.end and pairing.start < duty.end:
            return "has another pairing at that time" if duty.name else "is preassigned at that time"
    for duty in duties:
        if duty.start < pairing.end + member.min_rest and pairing.start < duty.end + member.min_rest * bool(duty.name):
            return "would get too little rest"
    if pairing.credit + sum(duty.credit for duty in duties) > member.max_credit:
        return "would exceed max_credit"
    return "would exceed max_week_credit" if member.fault([*held, pairing]) else None


def _phrase(reason: str, names: list[str]) -> str:
    verb, rest = reason.split(" ", 1)
    who = listed(names) if len(names) <= MOST_NAMED else f"{len(names)} crew members"
    return f"{who} {verb if len(names) == 1 else _PLURALS.get(verb, verb)} {rest}"


def notes(month: Month, plan: Plan) -> list[str]:
    lines = [f"{pairing} is open: {why}" for pairing, why in islice(open_pairings(month, plan), MOST_NOTES)]
    more = sum(not plan.get(name) for name in month.pairings) - len(lines)
    return lines + [f"{more} more open; --out with an .xlsx file lists all"] * bool(more)


def sheets(month: Month, plan: Plan) -> dict[str, Sheet]:
    """They are made only as they are read."""
    times = ("start (UTC)", "end (UTC)") if month.is_in_utc else ("start", "end")

    def figures(duty: Duty) -> tuple[datetime, datetime, int]:
        return moment(duty.start), moment(duty.end), duty.credit

    def duty_rows() -> Sheet:
        yield "crew", "activity", *times, "credit (minutes)", "cost"
        for name, held in month.rosters(plan).items():
            for duty in sorted([*month.crew[name].preassigned, *held]):
                yield name, duty.name or "(preassigned)", *figures(duty), month.costs.get((name, duty.name), 0)

    def total_rows() -> Sheet:
        yield "crew", "base", "pairings", "credit (minutes)", "max_credit", "cost"
        for name, held in month.rosters(plan).items():
            member, cost = month.crew[name], math.fsum(month.costs.get((name, duty.name), 0) for duty in held)
            credit = sum(duty.credit for duty in (*member.preassigned, *held))
            yield name, member.base, len(held), credit, member.max_credit if member.max_credit < math.inf else "", cost
        left = [pairing for name, pairing in month.pairings.items() if not plan.get(name)]
        yield "(open)", "", len(left), sum(duty.credit for duty in left), "", math.fsum(duty.penalty for duty in left)
        everything = [*month.pairings.values(), *(duty for each in month.crew.values() for duty in each.preassigned)]
        yield "(all)", "", len(month.pairings), sum(duty.credit for duty in everything), "", round(month.cost(plan), 2)

    def open_rows() -> Sheet:
        yield "pairing", "base", *times, "credit (minutes)", "penalty", "why"
        for pairing, why in open_pairings(month, plan):
            yield pairing.name, pairing.base, *figures(pairing), pairing.penalty, why

    return {"duties": duty_rows(), "totals": total_rows(), "open": open_rows()}
