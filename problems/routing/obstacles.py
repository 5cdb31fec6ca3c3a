"""Why a visit cannot be served. Each reason is a proof, whatever the user's rules return."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs
import numpy as np

from salsa.errors import listed
from salsa.kernel import Floats

from .check import left_out
from .instance import Day, Plan, VehicleType, Visit
from .source import source_of
from .travel import ROUNDINGS

ADVICE = "a visit with a prize may be left out, at that cost"
MOST_NAMED = 10
MOST_TYPES_NAMED = 3
MOST_GROUPS = 30
# Looking for a reason must stay quick. Beyond these, weaker bounds are used, and fewer reasons found.
MOST_PATH_STEPS = 60_000_000
MOST_TESTS = 200_000

# A visit, after its pickup if it has one.
Job = tuple[Visit, ...]


def first_obstacle(day: Day) -> str | None:
    jobs = [_job(day, visit) for visit in day.visits if visit.prize == math.inf and visit.name not in day.deliveries]
    quickest, found = _Quickest(day), []
    for job in _doubtful(day, jobs)[: MOST_TESTS // max(1, len(day.types))]:
        if reason := _why_not(day, job, quickest):
            found.append((job[-1].name, reason))
            if len(found) > MOST_NAMED:
                break
    if not found:
        reason = next(_shortages(day, jobs), None)
        return reason and f"{reason}; {ADVICE}"
    (name, reason), others = found[0], [name for name, _ in found[1:MOST_NAMED]] + ["more"] * (len(found) > MOST_NAMED)
    return f"visit {name} cannot be served: {reason}" + f"; nor can {listed(others)}" * bool(others) + f"; {ADVICE}"


def notes(day: Day, plan: Plan) -> list[str]:
    """Which visits are left out, and why if no plan could serve them."""
    missing, quickest = [visit for visit in left_out(day, plan) if visit.name not in day.deliveries], _Quickest(day)
    jobs = [_job(day, visit) for visit in missing]
    doubtful = _doubtful(day, jobs)[:MOST_NAMED]
    reasons = {job[-1].name: reason for job in doubtful if (reason := _why_not(day, job, quickest))}
    lines = [
        f"visit {visit.name} is left out, at a cost of {visit.prize:.12g}"
        + (f": {reasons[visit.name]}" if visit.name in reasons else "")
        for visit in sorted(missing, key=lambda visit: visit.name not in reasons)[:MOST_NAMED]
    ]
    if len(missing) > MOST_NAMED:
        total = math.fsum(visit.prize for visit in missing)
        lines.append(f"{len(missing):,} visits in all are left out, at a cost of {total:.12g}")
    return lines


def _job(day: Day, visit: Visit) -> Job:
    return (day.visits[day.numbers[visit.pickup]], visit) if visit.pickup else (visit,)


def _may_serve(type_: VehicleType, job: Job) -> bool:
    return all(not visit.vehicles or type_.name in visit.vehicles for visit in job)


def _doubtful(day: Day, jobs: list[Job]) -> list[Job]:
    """Jobs that no vehicle can serve by the direct way. A detour may still be quicker."""
    tests = 0
    for type_ in day.types:
        if not jobs or (tests := tests + len(jobs)) > 2 * MOST_TESTS:
            break
        first, last = (np.array([job[index].place for job in jobs]) for index in (0, -1))
        out, across = day.travel.time(type_.start, first).tolist(), day.travel.time(first, last).tolist()
        back = [0.0] * len(jobs) if type_.end is None else day.travel.time(last, type_.end).tolist()
        jobs = [
            job
            for job, *times in zip(jobs, out, across, back, strict=True)
            if not _may_serve(type_, job) or _too_heavy(day, type_, job) or _too_late(day, type_, job, times)
        ]
    return jobs


def _why_not(day: Day, job: Job, quickest: "_Quickest") -> str | None:
    reasons = []
    for type_ in (type_ for type_ in day.types if _may_serve(type_, job)):
        reason = _too_heavy(day, type_, job) or _too_late(day, type_, job, quickest.times(type_, job))
        if not reason:
            return None
        reasons.append(f"for {type_.name}, " * (len(day.types) > 1) + reason)
    if not reasons:
        return f"no vehicle is allowed both there and at its pickup {job[0].name}"
    return "; ".join(reasons[:MOST_TYPES_NAMED] + ["the other vehicles fail too"] * (len(reasons) > MOST_TYPES_NAMED))


def _too_heavy(day: Day, type_: VehicleType, job: Job) -> str | None:
    for dimension, (demand, capacity) in enumerate(zip(job[-1].demand, type_.capacity, strict=True)):
        if demand > capacity + 2 * day.load_leeway:
            text = f"its demand of {demand:.12g}{source_of(day).unit(dimension, day.dimensions)}"
            return f"{text} exceeds the capacity of {capacity:.12g}"
    return None


def _too_late(day: Day, type_: VehicleType, job: Job, times: Sequence[float]) -> str | None:
    """`times` are to the first visit, from there to the last, and from that to the end."""
    clock, now = source_of(day).time, type_.shift[0]
    busy = sum(times) + sum(visit.service for visit in job)
    slack = 2 * day.time_leeway + 1e-7 * busy
    for visit, time in zip(job, times, strict=False):
        now += time
        opens = next((opens for opens, closes in visit.windows if now <= closes + slack), None if visit.windows else 0)
        if opens is None:
            it = "it" if visit is job[-1] else f"its pickup {visit.name}"
            return f"{it} cannot be reached before {clock(now)}, but closes at {clock(visit.windows[-1][1])}"
        now = max(now, opens) + visit.service
    if (end := now + times[2]) > type_.shift[1] + slack:
        return f"the route cannot end before {clock(end)}, but the shift ends at {clock(type_.shift[1])}"
    if busy > type_.max_duration + slack:
        return f"the route takes at least {busy:.6g}, but may take at most {type_.max_duration:.12g}"
    return None


def _shortages(day: Day, jobs: Sequence[Job]) -> Iterator[str]:
    """Of the whole fleet, and of the types to which some visits are confined."""
    everyone = frozenset(type_.name for type_ in day.types)
    visits = [visit for job in jobs for visit in job]
    for names in list(dict.fromkeys([everyone, *(visit.vehicles for visit in visits if visit.vehicles)]))[:MOST_GROUPS]:
        confined = (
            visits if names == everyone else [each for each in visits if each.vehicles and each.vehicles <= names]
        )
        types = [type_ for type_ in day.types if type_.name in names]
        who = "the required visits" if names == everyone else f"the visits that need {' or '.join(sorted(names))}"
        fleet, count = "the whole fleet has" if names == everyone else "these have", sum(each.count for each in types)
        for dimension in range(day.dimensions):
            demand = math.fsum(visit.demand[dimension] for visit in confined if not visit.pickup)
            capacity = math.fsum(type_.count * type_.capacity[dimension] for type_ in types)
            if demand > capacity + 2 * count * day.load_leeway:
                unit = source_of(day).unit(dimension, day.dimensions)
                yield f"{who} have a demand of {demand:.12g}{unit}, but {fleet} a capacity of {capacity:.12g}"
        service = math.fsum(visit.service for visit in confined)
        time = math.fsum(each.count * min(each.shift[1] - each.shift[0], each.max_duration) for each in types)
        if service > time + 2 * count * day.time_leeway:
            yield f"{who} take {service:.12g} in service alone, but {fleet} a working time of {time:.12g}"


@attrs.define(slots=False)
class _Quickest:
    """Lower bounds on the time between two stops of a route, with any other visits between them."""

    day: Day
    steps: int = 0
    known: dict[tuple[int, bool], Floats] = attrs.field(factory=dict)

    def times(self, type_: VehicleType, job: Job) -> list[float]:
        first, last = job[0].place, job[-1].place
        back = 0.0 if type_.end is None else self._between(type_.end, last, is_forward=False)
        return [self._between(type_.start, first, is_forward=True), self._between(first, last, is_forward=True), back]

    def _between(self, root: int, other: int, is_forward: bool) -> float:
        travel = self.day.travel
        is_straight = travel.matrix is None and travel.times is None
        if root == other:
            return 0.0
        if is_straight and travel.rounding == "none":
            return float(travel.time(root, other))
        if (root, is_forward) not in self.known and self.steps + travel.places**2 <= MOST_PATH_STEPS:
            self.steps += max(1000, travel.places) * travel.places
            self.known[root, is_forward] = self._shortest_paths(root, is_forward)
        if (root, is_forward) in self.known:
            return float(self.known[root, is_forward][other])
        return max(0.0, float(travel.time(root, other)) - self._gain_from_rounding) if is_straight else 0.0

    @cached_property
    def _stay(self) -> Floats:
        """The least time for which a route stays at each place that it passes."""
        stay = np.full(self.day.travel.places, math.inf)
        np.minimum.at(stay, [visit.place for visit in self.day.visits], [visit.service for visit in self.day.visits])
        return stay

    @cached_property
    def _gain_from_rounding(self) -> float:
        """The most by which a detour beats the direct way: each of its legs is rounded, but each stop takes time."""
        scale, shift = ROUNDINGS[self.day.travel.rounding]
        unit = 1 / scale / self.day.travel.speed
        return unit + math.fsum(max(0.0, (1 - shift) * unit - visit.service) for visit in self.day.visits)

    def _shortest_paths(self, root: int, is_forward: bool) -> Floats:
        """Dijkstra's algorithm, from the root or to it."""
        travel, places = self.day.travel, np.arange(self.day.travel.places)

        def legs(place: int) -> Floats:
            return np.array(travel.time(place, places) if is_forward else travel.time(places, place), float)

        reached, stay = legs(root), self._stay.copy()
        while (leaving := reached + stay).min() < math.inf:
            place = int(leaving.argmin())
            np.minimum(reached, leaving[place] + legs(place), out=reached)
            stay[place] = math.inf
        return reached
