"""A plan as a table of names and times."""

from collections.abc import Iterator
from pathlib import Path

import attrs

from salsa.errors import InvalidSolution
from salsa.plugin.tables import Layout, Row, read_table, write_table

from .. import check
from ..instance import Acquisition, Plan
from .geometry import off_nadir
from .survey import SurveyedPass

PLAN = Layout(
    "plan",
    ("name",),
    ("view", "direction", "start", "end", "gain", "off_nadir"),
    synonyms={"name": "target, strip", "start": "start time, start utc", "end": "end time, end utc"},
)
DIRECTIONS = ("forward", "reverse")


def exact_gain(data: SurveyedPass, plan: Plan) -> float:
    for position, (number, _) in enumerate(plan, start=1):
        if number in data.views and (why := data.unseen.get(data.views[number].order.name)):
            raise InvalidSolution(f"acquisition {position}: {data.views[number].title} cannot be seen: {why}")
    return check.exact_gain(data.track, plan, data.wording())


def as_stated(gain: float) -> float:
    """Not truncated as in the challenge, but without the noise of a binary sum."""
    gain = float(f"{gain:.14g}")
    return int(gain) if gain.is_integer() else gain


def without_idle_directions(data: SurveyedPass, plan: Plan) -> Plan:
    """A target has no direction."""
    return tuple(Acquisition(number, way * data.views[number].order.is_strip) for number, way in plan)


def write_plan(data: SurveyedPass, plan: Plan, path: Path) -> None:
    rows = [PLAN.required + PLAN.optional, *_rows(data, plan)]
    more_sheets = {"unseen": [("name", "reason"), *data.unseen.items()]} if data.unseen else {}
    write_table(path, PLAN.name, rows, **more_sheets)


def _rows(data: SurveyedPass, plan: Plan) -> Iterator[tuple[str | float, ...]]:
    """Of the two views of a stereo order, the first has the gain. So the column adds up to the objective."""
    paid = set()
    for (number, direction), start in zip(plan, check.starts(data.track, plan), strict=True):
        (order, side, ends), times = data.views[number], (start, start + data.track.strips[number].duration)
        angles = [off_nadir(data.orbit, ends[direction ^ end], times[end]) for end in (0, 1)]
        yield (
            order.name,
            side,
            DIRECTIONS[direction] if order.is_strip else "",
            *(f"{data.orbit.moment(time):%Y-%m-%dT%H:%M:%S.%f}"[:-3] + "Z" for time in times),
            0 if order.name in paid else as_stated(order.gain),
            round(max(map(float, angles)), 1),
        )
        paid.add(order.name)


def read_plan(data: SurveyedPass, path: Path) -> Plan:
    """The order is that of the start times if each row has one, so that a sorted sheet is still the same plan."""
    numbers: dict[str, dict[str, int]] = {}
    for number, view in data.views.items():
        numbers.setdefault(view.order.name, {})[view.side] = number
    with read_table(
        path, PLAN, attrs.evolve(data.options.for_tables(), timezone="UTC"), more_sheets=("unseen",)
    ) as table:
        rows = list(table)
        stated = {row.number: row.moment("start") for row in rows} if all(row.text("start") for row in rows) else {}
        if stated and all(row.is_sound("start") for row in rows):
            rows.sort(key=lambda row: stated[row.number])
        plan, taken = [], set[int]()
        for row in rows:
            if sides := numbers.get(row.known("name", numbers, "target or strip")):
                taken.add(number := _view(row, sides, taken))
                plan.append(Acquisition(number, _direction(row)))
    solution = without_idle_directions(data, tuple(plan))
    for row, start in zip(rows, _starts_if_valid(data, solution) if stated else (), strict=False):
        if abs((stated[row.number] - (moment := data.orbit.moment(start))).total_seconds()) > 1:
            why = "times give only the order, and each acquisition starts as early as it can"
            row.note("start", f"was taken to be {moment:%H:%M:%S} UTC: {why}", topic="moved")
    return solution


def _view(row: Row, sides: dict[str, int], taken: set[int]) -> int:
    """Unless the rows say which is which, the fore view comes first."""
    side = row.text("view").lower()
    if side not in ("", *sides):
        row.refuse("view", "must be empty, as this is not stereo" if "" in sides else "is neither fore nor aft")
    return sides.get(side) or min(sides.values(), key=taken.__contains__)


def _direction(row: Row) -> int:
    if (direction := row.text("direction").lower()) not in ("", *DIRECTIONS):
        row.refuse("direction", "is neither forward nor reverse")
    return int(direction == DIRECTIONS[1])


def _starts_if_valid(data: SurveyedPass, plan: Plan) -> list[float]:
    try:
        exact_gain(data, plan)
    except InvalidSolution:  # It is for the checker to say so.
        return []
    return check.starts(data.track, plan)
