"""A plan as a Gantt chart."""

from typing import Any

from .instance import ORIGIN, Flight, Plan, Schedule

MINUTES_A_DAY = 24 * 60
MOST_LABELLED_AIRCRAFT = 45
MOST_LABELLED_TYPES = 20


def plot(schedule: Schedule, plan: Plan, axes: Any) -> None:
    from matplotlib import colormaps, dates
    from matplotlib.collections import PolyCollection

    fleet = sorted(schedule.aircraft.values(), key=lambda aircraft: aircraft.type)
    routes = schedule.routes(plan)
    origin = dates.date2num(ORIGIN)  # type: ignore[no-untyped-call]
    bars: dict[str | None, list[list[tuple[float, float]]]] = {}
    for row, aircraft in enumerate(fleet):
        for activity in routes[aircraft.tail]:
            left, right = origin + activity.start / MINUTES_A_DAY, origin + activity.end / MINUTES_A_DAY
            corners = [(left, row - 0.38), (right, row - 0.38), (right, row + 0.38), (left, row + 0.38)]
            bars.setdefault(aircraft.type if isinstance(activity, Flight) else None, []).append(corners)
    stays = bars.pop(None, [])
    palette = colormaps["tab10" if len(bars) <= 10 else "tab20"]
    layers = [(type_, corners, palette(index % palette.N)) for index, (type_, corners) in enumerate(bars.items())]
    labelled = [*layers[:MOST_LABELLED_TYPES], *([("maintenance", stays, "black")] if stays else [])]
    handles = [
        axes.add_collection(PolyCollection(corners, facecolors=colour, linewidths=0))
        for _, corners, colour in (*labelled, *layers[MOST_LABELLED_TYPES:])
    ]
    if labelled:
        labels = [label for label, _, _ in labelled]
        legend = axes.legend(
            handles[: len(labels)], labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=7
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    axes.autoscale()
    axes.invert_yaxis()
    axes.xaxis_date()
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(axes.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
    rows = range(0, len(fleet), 1 + len(fleet) // MOST_LABELLED_AIRCRAFT)
    axes.set_yticks(rows, [fleet[row].tail for row in rows], fontsize=6, parse_math=False)
    in_utc = any(flight.begins.tzinfo for flight in schedule.flights.values())
    axes.set(title=f"{len(plan)} flights on {len(set(plan.values()))} of {len(fleet)} aircraft", xlabel="UTC" * in_utc)
