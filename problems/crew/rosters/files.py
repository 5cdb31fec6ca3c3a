"""A month as tables."""

import math
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import attrs

from salsa.errors import InputError
from salsa.plugin.tables import Book, Layout, Row, Table, TableOptions, write_book

from .month import DEFAULT_PENALTY, WEEK, Duty, Member, Month, minutes, moment

CREW_TITLES = "crew member, crew id, crew name, member, employee, employee id, staff id, pilot, name"
PAIRING_TITLES = "pairing id, pairing number, pairing no, trip, trip id, rotation"
_BASE = "home base, crew base, domicile"
_TIMES = {
    "start": "begin, begins, starts, start time, start date, report, report time, check in, from",
    "end": "finish, ends, end time, end date, release, release time, check out, until, to",
    "credit": "credits, credit time",
}

CREW = Layout(
    "crew",
    ("crew", "base"),
    ("min_rest", "max_credit", "max_week_credit", "qualifications"),
    synonyms={
        "crew": CREW_TITLES,
        "base": _BASE,
        "min_rest": "rest, minimum rest, rest time, min rest time",
        "max_credit": "maximum credit, credit limit, max monthly credit, monthly limit",
        "max_week_credit": "max weekly credit, maximum weekly credit, weekly credit limit, weekly limit",
        "qualifications": "qualification, quals, skills, ratings",
    },
    durations=("min_rest", "max_credit", "max_week_credit"),
)
PAIRINGS = Layout(
    "pairings",
    ("pairing", "base", "start", "end", "credit"),
    ("requires", "penalty"),
    synonyms={
        "pairing": PAIRING_TITLES,
        "base": _BASE,
        **_TIMES,
        "requires": "required, requirements, required qualifications, qualifications, qualification, skills",
        "penalty": "open penalty, penalty if open",
    },
    durations=("credit",),
)
PREASSIGNED = Layout(
    "preassigned",
    ("crew", "start", "end"),
    ("credit",),
    needed=False,
    synonyms={"crew": CREW_TITLES, **_TIMES},
    durations=("credit",),
)
COSTS = Layout(
    "costs", ("crew", "pairing", "cost"), needed=False, synonyms={"crew": CREW_TITLES, "pairing": PAIRING_TITLES}
)
LAYOUTS = (CREW, PAIRINGS, PREASSIGNED, COSTS)

# A search keeps about 40 bytes for each.
MOST_PAIRS = 20_000_000
MOST_PREASSIGNED = 1000
# With more, sums lose their cents and the LP fails.
MOST_COST = 1e9

# In minutes. A value beyond these is likely to be in another unit.
USUAL_REST = (100, WEEK)
USUAL_CREDIT = (60, WEEK)
USUAL_LIMITS = {"max_credit": (300, 10 * WEEK), "max_week_credit": (170, WEEK)}


def read_month(path: Path, options: TableOptions) -> Month:
    with Book(path, LAYOUTS, options) as book:
        rows: dict[str, int] = {}
        members = [(_member(row.new_name("crew", rows), row), row) for row in book[CREW]]
        crew = {member.name: member for member, _ in members}
        pairings = _read_pairings(book[PAIRINGS], dict.fromkeys(member.base for member, _ in members))
        if len(crew) * len(pairings) > MOST_PAIRS:
            raise InputError(f"{path}: crew members times pairings are more than the limit of {MOST_PAIRS:,}")
        last_rows = _add_preassigned(book[PREASSIGNED], crew)
        for member, own_row in members:
            row = last_rows.get(member.name)
            if row and own_row.is_sound(*USUAL_LIMITS) and (fault := crew[member.name].fault([])):
                row.refuse("crew", f"already {fault}")
        costs = book[COSTS].by_pair("cost", MOST_COST, crew=(crew, "crew member"), pairing=(pairings, "pairing"))
        is_in_utc = any(row.moment("start").tzinfo for row in islice(book[PAIRINGS], 1))
    return Month(crew, pairings, costs, book.remarks, is_in_utc)


def _member(name: str, row: Row) -> Member:
    limits = (row.duration(column, math.inf, usual) for column, usual in USUAL_LIMITS.items())
    base, rest = row.label("base", "base"), row.minutes("min_rest", 0, USUAL_REST)
    return Member(name, base, rest, next(limits), next(limits), _qualifications(row, "qualifications"))


def _read_pairings(table: Table, bases: dict[str, None]) -> dict[str, Duty]:
    pairings, rows = {}, dict[str, int]()
    for row in table:
        name = row.new_name("pairing", rows)
        base = row.known("base", bases, "base of any crew member", row.label("base", "base"))
        (start, end), credit = _span(row), row.minutes("credit", usual=USUAL_CREDIT)
        penalty = row.real("penalty", DEFAULT_PENALTY, -MOST_COST, MOST_COST)
        pairings[name] = Duty(start, end, credit, name, base, _qualifications(row, "requires"), penalty)
    return pairings


def _add_preassigned(table: Table, crew: dict[str, Member]) -> dict[str, Row]:
    """Gives the last row of each crew member who has any."""
    last_rows = {}
    for row in table:
        name, duty = row.known("crew", crew, "crew member"), Duty(*_span(row), row.minutes("credit", 0, USUAL_CREDIT))
        if name and row.is_sound("start", "end", "credit"):
            if len(crew[name].preassigned) == MOST_PREASSIGNED:
                raise row.error("crew", f"has more than the limit of {MOST_PREASSIGNED:,} preassignments")
            crew[name], last_rows[name] = attrs.evolve(crew[name], preassigned=(*crew[name].preassigned, duty)), row
    return last_rows


def _qualifications(row: Row, column: str) -> frozenset[str]:
    return frozenset(row.label(column, "qualification", item) for item in row.items(column))


def _span(row: Row) -> tuple[int, int]:
    start, end = minutes(row.moment("start")), minutes(row.moment("end"))
    if row.is_sound("start", "end") and end <= start:
        row.refuse("end", f"is not after the start, {row.text('start')}")
    return start, end


def write_month(month: Month, path: Path) -> None:
    """For finite limits."""

    def joined(items: Iterable[str]) -> str:
        return "|".join(sorted(items))

    crew, pairings = month.crew.values(), month.pairings.values()
    rows = {
        CREW: [(m.name, m.base, m.min_rest, m.max_credit, m.max_week_credit, joined(m.qualifications)) for m in crew],
        PAIRINGS: [
            (p.name, p.base, moment(p.start), moment(p.end), p.credit, joined(p.requires), p.penalty) for p in pairings
        ],
        PREASSIGNED: [(m.name, moment(d.start), moment(d.end), d.credit) for m in crew for d in m.preassigned],
        COSTS: [(*pair, cost) for pair, cost in month.costs.items()],
    }
    write_book(path, {layout.name: [layout.required + layout.optional, *body] for layout, body in rows.items()})  # type: ignore[misc]
