"""What every instance must satisfy, however it was given. Each reader adds the place of a fault."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from salsa.errors import quote, suggest
from salsa.kernel import Floats

from .instance import LARGEST_NUMBER, MOST_VEHICLES, MOST_VISITS, Day, VehicleType, Visit
from .source import Source
from .travel import ROUNDINGS, Travel

MOST_DIMENSIONS = 20
MOST_WINDOWS = 100
MOST_MATRIX_PLACES = 5_000


class Fault(NamedTuple):
    """The cause continues the name or the value of the field: "is not between 0 and 1e+12"."""

    field: str
    cause: str


class Located(NamedTuple):
    """A fault of the visit, or else of the vehicle type, with that number."""

    of_visit: bool
    number: int
    fault: Fault


def _amounts(field: str, amounts: Iterable[float], may_be_infinite: bool = False) -> Iterator[Fault]:
    for amount in amounts:
        if not (0 <= amount <= LARGEST_NUMBER or (may_be_infinite and amount == math.inf)):
            yield Fault(field, f"must be from 0 to {LARGEST_NUMBER:g}, not {amount:.12g}")


def _span(field: str, span: tuple[float, float], verbs: str, source: Source) -> Iterator[Fault]:
    if faults := [*_amounts(field, span[:1]), *_amounts(field, span[1:], may_be_infinite=True)]:
        yield faults[0]
    elif span[1] < span[0]:
        yield Fault(field, verbs.format(source.time(span[1]), source.time(span[0])))


def visit_faults(visit: Visit, source: Source) -> Iterator[Fault]:
    yield from _amounts("demand", visit.demand)
    yield from _amounts("service", [visit.service])
    yield from _amounts("prize", [visit.prize], may_be_infinite=True)
    for window in visit.windows:
        yield from _span("window", window, "closes at {}, before it opens at {}", source)
    if len(visit.windows) > MOST_WINDOWS:
        yield Fault("window", f"has more than the limit of {MOST_WINDOWS} parts")
    if len(visit.demand) > MOST_DIMENSIONS:
        yield Fault("demand", f"has more than the limit of {MOST_DIMENSIONS} dimensions")


def type_faults(type_: VehicleType, source: Source) -> Iterator[Fault]:
    if not 1 <= type_.count <= MOST_VEHICLES:
        yield Fault("count", f"must be from 1 to {MOST_VEHICLES:,}, not {type_.count}")
    yield from _amounts("capacity", type_.capacity, may_be_infinite=True)
    yield from _span("shift", type_.shift, "ends at {}, before it starts at {}", source)
    for field in ("fixed_cost", "distance_cost", "time_cost", "max_duration"):
        yield from _amounts(field, [getattr(type_, field)], may_be_infinite=field == "max_duration")
    if len(type_.capacity) > MOST_DIMENSIONS:
        yield Fault("capacity", f"has more than the limit of {MOST_DIMENSIONS} dimensions")


def faults(visits: Sequence[Visit], types: Sequence[VehicleType], source: Source) -> Iterator[Located]:
    """Of each by itself, and of all together. The names of the visits are known to differ."""
    dimensions = _dimensions(visits, types)
    yield from _fleet_faults(types, dimensions, len(visits), source)
    type_names, named, taken = {type_.name for type_ in types}, {visit.name: visit for visit in visits}, set[str]()
    for number, visit in enumerate(visits):
        found = list(visit_faults(visit, source))
        if number == MOST_VISITS:
            found.append(Fault("name", f"is beyond the limit of {MOST_VISITS:,} visits"))
        if len(visit.demand) not in (0, dimensions):
            found.append(Fault("demand", f"needs {dimensions} amounts, one for each dimension"))
        for name in sorted(visit.vehicles - type_names):
            found.append(Fault("vehicles", f"has the unknown type {quote(name)}{suggest(name, type_names)}"))
        if visit.pickup:
            if cause := _pair_fault(visit, named, taken):
                found.append(Fault("pickup", cause))
            taken.add(visit.pickup)
        yield from (Located(True, number, fault) for fault in found)


def _fleet_faults(types: Sequence[VehicleType], dimensions: int, visits: int, source: Source) -> Iterator[Located]:
    taken, total = set[str](), 0
    for number, type_ in enumerate(types):
        found = list(type_faults(type_, source))
        if len(type_.capacity) not in (0, dimensions):
            found.append(Fault("capacity", f"needs {dimensions} amounts, one for each dimension"))
        total += min(type_.count, visits)
        if total > MOST_VEHICLES:
            yield Located(False, number, Fault("count", f"brings the fleet beyond the limit of {MOST_VEHICLES:,}"))
            return
        copies = range(min(type_.count, visits) if type_.count > 1 else 0)
        names = {type_.name, *(f"{type_.name} {copy + 1}".lstrip() for copy in copies)}
        if twice := names & taken:
            found.append(Fault("name", f"gives two vehicles the name {quote(min(twice))}"))
        taken |= names
        yield from (Located(False, number, fault) for fault in found)


def _pair_fault(delivery: Visit, named: dict[str, Visit], taken: set[str]) -> str | None:
    pickup = named.get(delivery.pickup)
    if pickup is None:
        return f"is not a known visit{suggest(delivery.pickup, named)}"
    if pickup.pickup:
        return "is a delivery itself"
    if pickup.name in taken:
        return "is the pickup of another visit too; give each delivery its own, at the same place"
    if any(pickup.demand) or pickup.prize < math.inf:
        return "has a demand or a prize of its own; those of a pair stand with its delivery"
    return None


def _dimensions(visits: Sequence[Visit], types: Sequence[VehicleType]) -> int:
    sizes = [*(len(type_.capacity) for type_ in types), *(len(visit.demand) for visit in visits)]
    return next(filter(None, sizes), 0)


def completed(
    travel: Travel, visits: Sequence[Visit], types: Sequence[VehicleType], source: Source, remarks: Iterable[str] = ()
) -> Day:
    """For parts without faults. No demand is zero, no capacity is unlimited, and windows that overlap are joined."""
    dimensions = _dimensions(visits, types)

    def whole(visit: Visit) -> Visit:
        if len(visit.demand) == dimensions and len(visit.windows) < 2:
            return visit
        return attrs.evolve(visit, demand=visit.demand or (0.0,) * dimensions, windows=_joined(visit.windows))

    fleet = (attrs.evolve(type_, capacity=type_.capacity or (math.inf,) * dimensions) for type_ in types)
    return Day(travel, tuple(map(whole, visits)), tuple(fleet), remarks=tuple(remarks), source=source)


def _joined(windows: Iterable[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    joined: list[tuple[float, float]] = []
    for opens, closes in sorted(windows):
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(closes, joined[-1][1])
        else:
            joined.append((opens, closes))
    return tuple(joined)


def rounded(matrix: Floats, rounding: str) -> Floats:
    """A copy with zeros on its diagonal, where files often have a huge number."""
    scale, shift = ROUNDINGS[rounding]
    matrix = np.floor(scale * matrix + shift) / scale if scale else np.array(matrix, float, order="C")
    np.fill_diagonal(matrix, 0)
    return np.ascontiguousarray(matrix)


def is_timed(visits: Sequence[Visit], types: Sequence[VehicleType]) -> bool:
    """Whether the speed can change which plans are valid, or what they cost."""
    return any(visit.windows for visit in visits) or any(
        type_.counts_duration or type_.shift[1] < math.inf for type_ in types
    )
