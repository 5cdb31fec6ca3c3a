"""A routing problem stated in Python."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import time
from typing import Any

import attrs

from salsa.errors import InputError, quote, suggest
from salsa.plugin import Builder, Instance, about, as_number, as_text, is_several, shown

from . import check
from .arguments import minutes, span
from .data import RoutingData
from .instance import MOST_VISITS, Day, Plan, VehicleType, Visit
from .itineraries import Itinerary, itineraries
from .options import Options
from .places import Places
from .problem import RoutingProblem
from .source import Source
from .validation import Fault, completed, faults, is_timed, type_faults, visit_faults


class _Depot:
    """Where a route ends by default."""

    def __repr__(self) -> str:
        return "depot"


_DEPOT = _Depot()


class Routing(Builder):
    """Vehicles and their visits. It goes wherever an instance does.

    `travel` is a matrix of distances: an array, lists, a dict of dicts or a data frame. Without it, distances are
    straight lines times `detour`. `coordinates` has them by number or name; a visit or a depot may also give its own.
    With `latlon` they are a latitude and a longitude, and distances are kilometres.

    Travel takes as long as the matrix `times` says. Or else `speed` is the distance in an hour, and times are
    minutes. Without either, a time is the distance. A time may be written as "08:30", which is 510 minutes.

    A `rule` sees one `Route` at a time.
    """

    def __init__(
        self,
        travel: Any = None,
        *,
        times: Any = None,
        coordinates: Any = None,
        latlon: bool = False,
        speed: float | None = None,
        detour: float = 1.0,
        rounding: str = "none",
        name: str = "routing",
    ) -> None:
        with about("Routing"):
            self._places = Places(
                travel=travel,
                times=times,
                coordinates=coordinates,
                latlon=latlon,
                speed=speed,
                detour=detour,
                rounding=rounding,
            )
        super().__init__(name)
        self._visits: list[Visit] = []
        self._types: list[VehicleType] = []
        # The user's own object for the name of each visit.
        self._objects: dict[str, Any] = {}
        self._repeats: dict[str, int] = {}
        # Their names, or their positions if amounts are not given in dicts.
        self._dimensions: list[Any] = []
        self._has_named_dimensions = self._has_clock = False

    def vehicles(
        self,
        count: int = 1,
        *,
        depot: Any = 0,
        end: Any = _DEPOT,
        capacity: Any = None,
        shift: Any = None,
        max_duration: Any = None,
        fixed_cost: float = 0.0,
        distance_cost: float = 1.0,
        time_cost: float = 0.0,
        name: str | None = None,
    ) -> str:
        """Add vehicles that are alike, and return the name of their type. With `end=None` they do not come back.

        A `capacity` is a number, a list with one for each dimension, or a dict such as {"kg": 900, "pallets": 6}.
        """
        default = f"type{len(self._types) + 1}"
        text = default if name is None else as_text(name)
        with about(f"vehicles {quote(text)}"), self._changing():
            if not text or any(type_.name == text for type_ in self._types):
                raise ValueError("each type needs a name of its own")
            if as_number(count, "count") % 1:
                raise ValueError(f"count must be a whole number, not {shown(count)}")
            start = self._places.number(depot, "the depot")
            type_ = VehicleType(
                name=text,
                count=int(count),
                start=start,
                end=start if end is _DEPOT else None if end is None else self._places.number(end, "the end"),
                capacity=self._amounts(capacity, "capacity", math.inf),
                shift=(0.0, math.inf) if shift is None else self._span(shift, "shift"),
                max_duration=math.inf if max_duration is None else minutes(max_duration, "max_duration"),
                fixed_cost=as_number(fixed_cost, "fixed_cost"),
                distance_cost=as_number(distance_cost, "distance_cost"),
                time_cost=as_number(time_cost, "time_cost"),
            )
            _refuse(type_faults(type_, self._source()))
            self._types.append(type_)
        return text

    def visit(
        self,
        place: Any,
        *,
        demand: Any = None,
        service: Any = 0.0,
        window: Any = None,
        vehicles: Any = None,
        prize: float | None = None,
        name: Any = None,
    ) -> int:
        """Add a visit whose demand is loaded at the depot, and return its number, by which rules know it.

        Service starts within the `window`, a pair or a list of pairs. With a `prize` the visit may be left out, at that
        cost. The `name` may be any object, and results give it back; by default it is the place.
        """
        if name is None:
            name = len(self._visits) if is_several(place) else place
            if as_text(name) in self._objects:
                self._repeats[as_text(name)] = copy = self._repeats.get(as_text(name), 1) + 1
                name = f"{name} ({copy})"
        with about(f"visit {quote(as_text(name))}"), self._changing():
            visit = self._visit(as_text(name), place, service, window, vehicles)
            self._add(name, self._with_goods(visit, demand, prize))
        return len(self._visits) - 1

    def shipment(
        self,
        pickup: Any,
        delivery: Any,
        *,
        demand: Any = None,
        pickup_service: Any = 0.0,
        delivery_service: Any = 0.0,
        pickup_window: Any = None,
        delivery_window: Any = None,
        vehicles: Any = None,
        prize: float | None = None,
        name: Any = None,
    ) -> tuple[int, int]:
        """Add two visits, between which one vehicle carries the demand, and return their numbers."""
        name = f"shipment {len(self._visits)}" if name is None else name
        text = as_text(name)
        with about(f"shipment {quote(text)}"), self._changing():
            first = self._visit(f"{text} pickup".lstrip(), pickup, pickup_service, pickup_window, vehicles)
            second = self._visit(f"{text} delivery".lstrip(), delivery, delivery_service, delivery_window, vehicles)
            self._add(name, first, attrs.evolve(self._with_goods(second, demand, prize), pickup=first.name))
        return len(self._visits) - 2, len(self._visits) - 1

    def routes(self, result: Any) -> list[Itinerary]:
        """Of a result or a solution. Visits are as they were named, and loads in the form of the demands."""
        day, routes = self.as_instance().data.day, []
        for route in itineraries(day, self._plan(result)):
            stops = (attrs.evolve(s, visit=self._objects[s.visit], load=self._load(s.load)) for s in route.stops)
            routes.append(attrs.evolve(route, stops=tuple(stops), load=self._load(route.load)))
        return routes

    def left_out(self, result: Any) -> list[Any]:
        """The visits and shipments that no route serves."""
        day = self.as_instance().data.day
        missing = check.left_out(day, self._plan(result))
        return [self._objects[visit.name] for visit in missing if visit.name not in day.deliveries]

    def __repr__(self) -> str:
        vehicles = sum(type_.count for type_ in self._types)
        return f"Routing(visits={len(self._visits)}, vehicles={vehicles}, rules={len(self._rules)})"

    def _build(self) -> Instance:
        return Instance(RoutingProblem(), RoutingData(self._day(), Options()), self.name)

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """A call that is refused leaves no trace, so it can be mended and repeated in a notebook."""
        before = list(self._dimensions), self._has_named_dimensions, self._has_clock
        try:
            yield
        except BaseException:
            self._dimensions, self._has_named_dimensions, self._has_clock = before
            raise
        self._instance = None

    def _visit(self, name: str, place: Any, service: Any, window: Any, vehicles: Any) -> Visit:
        spans = [] if window is None else list(window) if is_several(window) else None
        if spans is None or not all(map(is_several, spans)):
            spans = [spans or window]
        allowed = [] if vehicles is None else list(vehicles) if is_several(vehicles) else [vehicles]
        if vehicles is not None and not allowed:
            raise ValueError("vehicles is empty; leave it out to allow all")
        return Visit(
            name=name,
            place=self._places.number(place, "the place"),
            service=minutes(service, "service"),
            windows=tuple(self._span(each, "window") for each in spans),
            vehicles=frozenset(map(as_text, allowed)),
        )

    def _with_goods(self, visit: Visit, demand: Any, prize: Any) -> Visit:
        prize = math.inf if prize is None else as_number(prize, "prize")
        return attrs.evolve(visit, demand=self._amounts(demand, "demand", 0.0), prize=prize)

    def _add(self, own: Any, *visits: Visit) -> None:
        if len(self._visits) + len(visits) > MOST_VISITS:
            raise ValueError(f"there may be at most {MOST_VISITS:,} visits")
        for visit in visits:
            if not visit.name or visit.name in self._objects:
                raise ValueError("each visit needs a name of its own")
            _refuse(visit_faults(visit, self._source()))
        self._visits += visits
        self._objects.update((visit.name, own) for visit in visits)

    def _span(self, value: Any, what: str) -> tuple[float, float]:
        ends = tuple(value) if is_several(value) else value
        self._has_clock |= is_several(ends) and any(isinstance(end, str | time) for end in ends)
        return span(ends, what)

    def _amounts(self, value: Any, what: str, missing: float) -> tuple[float, ...]:
        """A dict may leave dimensions out, and a later one may add some."""
        if value is None:
            return ()
        is_named = isinstance(value, Mapping)
        given = dict(value) if is_named else dict(enumerate(value if is_several(value) else [value]))
        if not self._dimensions:
            self._has_named_dimensions = is_named
        elif self._has_named_dimensions and not is_named:
            raise ValueError(f"{what} must be a dict, like the earlier amounts, with {shown(self._dimensions)}")
        elif not self._has_named_dimensions and (is_named or len(given) != len(self._dimensions)):
            wanted = "a number" if len(self._dimensions) == 1 else f"a list of {len(self._dimensions)} numbers"
            raise ValueError(f"{what} must be {wanted}, like the earlier amounts, not {shown(value)}")
        self._dimensions += [name for name in given if name not in self._dimensions]
        return tuple(as_number(given.get(name, missing), what) for name in self._dimensions)

    def _load(self, amounts: tuple[float, ...]) -> Any:
        if self._has_named_dimensions:
            return dict(zip(self._dimensions, amounts, strict=True))
        return amounts if len(amounts) > 1 else sum(amounts)

    def _source(self) -> Source:
        names = tuple(map(str, self._dimensions)) if self._has_named_dimensions else ()
        return Source(has_clock=self._has_clock, dimensions=names)

    def _day(self) -> Day:
        if not self._types or not self._visits:
            raise InputError(f"the model has no {'visits' if self._types else 'vehicles'}")

        def padded(amounts: tuple[float, ...], missing: float) -> tuple[float, ...]:
            return amounts + (missing,) * (len(self._dimensions) - len(amounts))

        visits = [attrs.evolve(visit, demand=padded(visit.demand, 0.0)) for visit in self._visits]
        types = [attrs.evolve(type_, capacity=padded(type_.capacity, math.inf)) for type_ in self._types]
        for of_visit, index, (field, cause) in faults(visits, types, self._source()):
            owner = f"visit {quote(visits[index].name)}" if of_visit else f"vehicles {quote(types[index].name)}"
            raise InputError(f"{owner}: {field} {cause}")
        if self._places.lacks_speed and is_timed(visits, types):
            raise InputError("Routing: times from latitudes and longitudes need a speed in km/h, such as speed=40")
        day = completed(self._places.travel(), visits, types, self._source(), self._unlimited(types))
        return attrs.evolve(day, rules=tuple(self._rules))

    def _unlimited(self, types: list[VehicleType]) -> Iterator[str]:
        """A dimension that only demands have is most likely a slip."""
        names = list(map(str, self._dimensions))
        limited = [name for at, name in enumerate(names) if any(type_.capacity[at] < math.inf for type_ in types)]
        for name in names if self._has_named_dimensions else ():
            if name not in limited:
                yield f"no vehicle has a capacity for {quote(name)}, so it is unlimited{suggest(name, limited)}"

    def _plan(self, result: Any) -> Plan:
        return self._checked(result, "vehicles to their visits")


def _refuse(found: Iterable[Fault]) -> None:
    for field, cause in found:
        raise ValueError(f"{field} {cause}")
