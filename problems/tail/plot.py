"""A plan as a Gantt chart."""

from datetime import timedelta
from typing import Any

from salsa.plugin import Bar, draw_gantt

from .check import checks
from .instance import ORIGIN, Activity, Flight, Plan, Schedule

MOST_LABELLED_TYPES = 20
MAINTENANCE, CHECK, UNCOVERED = "black", "#d9d9d9", "#d62728"


def plot(schedule: Schedule, plan: Plan, axes: Any) -> None:
    from matplotlib import colormaps, colors

    fleet = sorted(schedule.aircraft.values(), key=lambda aircraft: aircraft.type)
    flown = [tail for tail in plan.values() if tail]
    types = sorted({schedule.aircraft[tail].type for tail in flown})
    shades = colormaps["tab10" if len(types) < 10 else "tab20"]
    palette = [shade for shade in map(colors.to_hex, map(shades, range(shades.N))) if shade != UNCOVERED]
    of_type = {type_: palette[index % len(palette)] for index, type_ in enumerate(types)}
    rows = {aircraft.tail: row for row, aircraft in enumerate(fleet)}
    legend = dict(list(of_type.items())[:MOST_LABELLED_TYPES])
    if schedule.maintenance:
        legend["maintenance"] = MAINTENANCE
    if len(flown) < len(plan):
        rows[""], legend["uncovered"] = len(fleet), UNCOVERED

    def bar(tail: str, activity: Activity, label: str, colour: str) -> Bar:
        start, end = (ORIGIN + timedelta(minutes=minutes) for minutes in (activity.start, activity.end))
        return Bar(rows[tail], start, end, label, colour)

    bars = [bar(stay.tail, stay, stay.origin, MAINTENANCE) for stay in schedule.maintenance]
    for tail, route in schedule.routes(plan).items():
        for check in checks(schedule, schedule.aircraft[tail], route) if schedule.aircraft[tail].needs_checks else ():
            if isinstance(route[check.position], Flight):
                legend["check at a base"] = CHECK
                bars.append(bar(tail, Activity("", "", check.begins, check.ends), check.airport, CHECK))
    for name, tail in plan.items():
        flight = schedule.flights[name]
        bars.append(bar(tail, flight, flight.number, of_type[fleet[rows[tail]].type] if tail else UNCOVERED))
    draw_gantt(axes, [tail or "(uncovered)" for tail in rows], bars, legend)
    title = f"{len(flown)} flights on {len(set(flown))} of {len(fleet)} aircraft"
    in_utc = any(flight.begins.tzinfo for flight in schedule.flights.values())
    axes.set(title=title + f"; {len(plan) - len(flown)} uncovered" * ("" in rows), xlabel="UTC" * in_utc)
