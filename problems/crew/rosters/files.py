"""A month as tables."""

import math
from collections.abc import Iterable
from pathlib import Path

import attrs

from salsa.errors import InputError
from salsa.plugin.tables import Book, Layout, Row, TableOptions, write_book

from .month import DEFAULT_PENALTY, Duty, Member, Month, minutes, moment

CREW = Layout("crew", ("crew", "base"), ("min_rest", "max_credit", "max_week_credit", "qualifications"))
PAIRINGS = Layout("pairings", ("pairing", "base", "start", "end", "credit"), ("requires", "penalty"))
PREASSIGNED = Layout("preassigned", ("crew", "start", "end"), ("credit",), needed=False)
COSTS = Layout("costs", ("crew", "pairing", "cost"), needed=False)
LAYOUTS = (CREW, PAIRINGS, PREASSIGNED, COSTS)

# A search keeps about 40 bytes for each.
MOST_PAIRS = 20_000_000
MOST_PREASSIGNED = 1000
# With more, sums lose their cents and the LP fails.
MOST_COST = 1e9


def read_month(path: Path, options: TableOptions) -> Month:
    book, rows = Book(path, LAYOUTS, options), dict[str, int]()
    crew = {(name := row.new_name("crew", rows)): _member(name, row) for row in book[CREW]}
    bases, rows, pairings = dict.fromkeys(member.base for member in crew.values()), {}, dict[str, Duty]()
    for row in book[PAIRINGS]:
        name, base = (
            row.new_name("pairing", rows),
            row.known("base", bases, "base of any crew member", row.label("base", "base")),
        )
        (start, end), requires = _span(row), _qualifications(row, "requires")
        pairings[name] = Duty(
            start,
            end,
            row.whole("credit"),
            name,
            base,
            requires,
            row.real("penalty", DEFAULT_PENALTY, -MOST_COST, MOST_COST),
        )
    if len(crew) * len(pairings) > MOST_PAIRS:
        raise InputError(f"{path}: crew members times pairings are more than the limit of {MOST_PAIRS:,}")
    for row in book[PREASSIGNED]:
        member, duty = crew[row.known("crew", crew, "crew member")], Duty(*_span(row), row.whole("credit", 0))
        if len(member.preassigned) == MOST_PREASSIGNED:
            raise row.error("crew", f"has more than the limit of {MOST_PREASSIGNED:,} preassignments")
        crew[member.name] = attrs.evolve(member, preassigned=(*member.preassigned, duty))
    for name, row in {row.text("crew"): row for row in book[PREASSIGNED]}.items():
        if fault := crew[name].fault([]):
            raise row.error("crew", f"already {fault}")
    costs = book[COSTS].by_pair("cost", MOST_COST, crew=(crew, "crew member"), pairing=(pairings, "pairing"))
    return Month(crew, pairings, costs, book.remarks)


def _member(name: str, row: Row) -> Member:
    limits = (row.real(column, math.inf, low=0) for column in ("max_credit", "max_week_credit"))
    base, rest = row.label("base", "base"), row.whole("min_rest", 0)
    return Member(name, base, rest, next(limits), next(limits), _qualifications(row, "qualifications"))


def _qualifications(row: Row, column: str) -> frozenset[str]:
    return frozenset(row.label(column, "qualification", item) for item in row.items(column))


def _span(row: Row) -> tuple[int, int]:
    start, end = minutes(row.moment("start")), minutes(row.moment("end"))
    if end <= start:
        raise row.error("end", f"is not after the start, {row.text('start')}")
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
