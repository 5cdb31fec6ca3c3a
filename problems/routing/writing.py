"""A generated day as a VRPLIB file, or as tables."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from salsa.plugin.tables import write_book

from .instance import Day
from .source import source_of

Cell = str | float


def write_day(day: Day, path: Path) -> None:
    if source_of(day).is_standard:
        path.write_text("".join(f"{line}\n" for line in _vrplib_lines(day)), encoding="utf-8", newline="\n")
    else:
        write_book(path, _tables(day))


def _vrplib_lines(day: Day) -> Iterator[str]:
    def section(name: str, rows: Iterable[Iterable[float]]) -> Iterator[str]:
        yield f"{name}_SECTION"
        for node, row in enumerate(rows, start=1):
            yield " ".join(f"{number:.15g}" for number in (node, *row))

    (type_,), first = day.types, day.visits[0]
    has_prizes = first.prize < math.inf
    assert day.travel.points is not None
    yield f"NAME : generated-n{day.travel.places}"
    yield f"TYPE : {'PCVRP' if has_prizes else 'VRP' if first.windows else 'CVRP'}{'TW' * bool(first.windows)}"
    yield from (f"DIMENSION : {day.travel.places}", f"VEHICLES : {type_.count}", f"CAPACITY : {type_.capacity[0]:.15g}")
    yield from [f"SERVICE_TIME : {first.service:g}"] * bool(first.service)
    yield "EDGE_WEIGHT_TYPE : EUC_2D"
    yield from section("NODE_COORD", day.travel.points.tolist())
    yield from section("DEMAND", [(0,), *(visit.demand for visit in day.visits)])
    if first.windows:
        yield from section("TIME_WINDOW", [type_.shift, *(visit.windows[0] for visit in day.visits)])
    if has_prizes:
        yield from section("PRIZE", [(0,), *((visit.prize,) for visit in day.visits)])
    yield from ("DEPOT_SECTION", "1", "-1", "EOF")


def _tables(day: Day) -> dict[str, list[Sequence[Cell]]]:
    assert day.travel.points is not None
    points, dimensions = day.travel.points.tolist(), source_of(day).dimensions or ("",) * day.dimensions
    depots = {type_.start: f"depot {type_.start + 1}" for type_ in day.types}

    def amounts(word: str, values: Sequence[float]) -> dict[str, Cell]:
        return {f"{word} {name}".strip(): value for name, value in zip(dimensions, values, strict=True)}

    visits = [
        {"visit": visit.name, "x": points[visit.place][0], "y": points[visit.place][1]}
        | amounts("demand", visit.demand)
        | {
            "service": visit.service or "",
            "windows": "|".join(f"{opens:.15g}-{closes:.15g}" for opens, closes in visit.windows),
            "vehicles": "|".join(sorted(visit.vehicles)),
            "prize": visit.prize,
            "pickup": visit.pickup,
        }
        for visit in day.visits
    ]
    vehicles = [
        {"vehicle": type_.name, "count": type_.count, "depot": depots[type_.start]}
        | amounts("capacity", type_.capacity)
        | {
            "end_depot": "open" * (type_.end is None),
            "shift_end": type_.shift[1],
            "max_duration": f"{type_.max_duration:.15g} min" * (type_.max_duration < math.inf),
            "fixed_cost": type_.fixed_cost or "",
            "distance_cost": type_.distance_cost,
            "hourly_cost": 60 * type_.time_cost or "",
        }
        for type_ in day.types
    ]
    tables = {
        "visits": _rows(visits),
        "vehicles": _rows(vehicles),
        "depots": _rows([{"depot": name, "x": points[at][0], "y": points[at][1]} for at, name in depots.items()]),
    }
    if day.travel.matrix is not None:
        names = [*depots.values(), *(visit.name for visit in day.visits)]
        rows = zip(names, day.travel.matrix.astype(int).tolist(), strict=True)
        tables["travel"] = [["distance", *names], *([name, *row] for name, row in rows)]
    return tables


def _rows(records: Sequence[Mapping[str, object]]) -> list[Sequence[Cell]]:
    """Without the columns that say nothing."""

    def cell(value: object) -> Cell:
        if not isinstance(value, int | float):
            return str(value)
        return "" if value == math.inf else int(value) if value % 1 == 0 else value

    titles = [title for title in records[0] if any(cell(record[title]) != "" for record in records)]
    return [titles, *([cell(record[title]) for title in titles] for record in records)]
