"""The order of day, month and year in dates such as 01/02/26."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from dateutil import parser

from salsa.errors import quote
from salsa.io.tables.report import Unsettled

ORDERS = DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "dmy", "mdy", "ymd"
NUMERIC_DATE = re.compile(r"(?<![\d:./-])(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])")
# Dates that would lie further apart than this in some order are surely not in that order.
MOST_DAYS_APART = 3 * 365

CALENDAR = parser.parserinfo()


class Sample(NamedTuple):
    """A date as it is written, where it first stands, and what it is in each order that it can have."""

    text: str
    place: str
    readings: dict[str, date]


def readings(match: re.Match[str]) -> dict[str, date]:
    """Of a `NUMERIC_DATE`, by order."""
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    parts = {DAY_FIRST: (third, second, first), MONTH_FIRST: (third, first, second)}
    if len(match[1]) == len(match[4]) == 2:
        parts[YEAR_FIRST] = first, second, third
    dates = {}
    for order, (year, month, day) in parts.items():
        with suppress(ValueError):
            dates[order] = date(CALENDAR.convertyear(year), month, day)
    return dates


def samples_of(cells: Iterable[tuple[str, int, str]]) -> list[Sample]:
    """From cells with their places and rows. A date that exists in no order says nothing about the others."""
    samples: dict[str, Sample] = {}
    for place, row, cell in cells:
        if (match := NUMERIC_DATE.search(cell, 0, 100)) and match[0] not in samples:
            dates = readings(match)
            # Dots go with the day first, wherever they are used.
            if match[2] == "." and DAY_FIRST in dates and dates[DAY_FIRST] != dates.get(MONTH_FIRST):
                dates.pop(MONTH_FIRST, None)
            samples[match[0]] = Sample(match[0], f"{place}, row {row}", dates)
    return [sample for sample in samples.values() if sample.readings]


def common_orders(samples: Collection[Sample]) -> set[str]:
    """The orders that all can have. Raises `Unsettled` if there is none."""
    orders, witnesses = set(ORDERS), list[Sample]()
    for sample in samples:
        if orders.isdisjoint(sample.readings):
            one, other = (f"{quote(each.text)} ({each.place})" for each in (witnesses[-1], sample))
            raise Unsettled(
                f"could have the day or the month first, as {one} and {other} differ in their order;"
                " write all dates alike, or say which is right with --set dates=dmy, mdy or ymd"
            )
        if not orders.issubset(sample.readings):
            orders.intersection_update(sample.readings)
            witnesses.append(sample)
    return orders


def best_fitting(samples: Collection[Sample], days: Collection[date]) -> set[str]:
    """Of the orders that all can have, those that put most of them on these days."""
    orders = set(ORDERS).intersection(*(sample.readings for sample in samples))
    hits = {order: sum(sample.readings[order] in days for sample in samples) for order in orders}
    return {order for order in orders if hits[order] == max(hits.values()) > 0}


def place_year(orders: set[str], samples: Collection[Sample], others: Collection[date]) -> tuple[set[str], bool]:
    """Those of the orders that put the year where the dates, with the `others`, lie closest; and whether it is sure."""

    def days_apart(order: str) -> int:
        dates = [*others, *(sample.readings[order] for sample in samples)]
        return (max(dates) - min(dates)).days

    if YEAR_FIRST not in orders or len(orders) == 1 or not samples:
        return orders, True
    year_last = orders - {YEAR_FIRST}
    if (apart := days_apart(YEAR_FIRST)) < min(map(days_apart, year_last)):
        return {YEAR_FIRST}, False
    return year_last, apart > MOST_DAYS_APART
