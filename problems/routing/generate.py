"""Random days. Each is made around a plan, so one always exists."""

import math
import random
from collections.abc import Sequence
from itertools import groupby

import attrs
import numpy as np

from salsa.errors import InputError
from salsa.kernel import Floats
from salsa.plugin import option

from .instance import MOST_VISITS, Day, Plan, VehicleType, Visit
from .source import Source
from .standard.nodes import fleet_name
from .travel import Travel
from .validation import completed, rounded

TINY = {"visits": 5, "route_size": 3, "windows": 1, "spare": 0}
MOST_MATRIX_VISITS = 2_000
# The distance between neighbours is about the same at any size.
SPACING = 20
SERVICE = 10.0
LARGEST_DEMAND = 30


@attrs.frozen
class GeneratorOptions:
    visits: int = option(100, "how many visits", low=1, high=MOST_VISITS)
    route_size: int = option(
        12, "the visits of a route, in the plan that the day is made around", low=2, high=MOST_VISITS
    )
    spare: float = option(0.2, "the share of vehicles beyond those of that plan", high=0.9)
    clustered: float = option(0.5, "the share of visits that lie in clusters", high=1)
    depots: int = option(1, "how many depots", low=1, high=100)
    types: int = option(1, "how many types of vehicle at each depot", low=1, high=10)
    dimensions: int = option(1, "how many dimensions a load has", high=5)
    windows: int = option(0, "how many time windows a visit has", high=5)
    width: int = option(120, "of a time window", low=1, high=1_000_000)
    optional: float = option(0.0, "the share of visits that have a prize", high=1)
    pairs: float = option(0.0, "the share of visits that are a pickup or its delivery", high=1)
    restricted: float = option(0.0, "the share of visits that allow one type only", high=1)
    costs: bool = option(False, "whether vehicles have fixed costs and costs for time")
    max_duration: bool = option(False, "whether routes have a longest duration")
    open_ends: bool = option(False, "whether routes end at their last visit")
    matrix: bool = option(False, f"whether travel is an asymmetric matrix, for up to {MOST_MATRIX_VISITS:,} visits")
    tables: bool = option(False, "whether to write tables even if plain VRPLIB could hold the day")

    @property
    def is_standard(self) -> bool:
        """Whether the day is a CVRP, a VRPTW or one of them with prizes, which any reader of VRPLIB knows."""
        is_plain = self.depots == self.types == self.dimensions == 1 and self.windows <= 1 and self.optional in (0, 1)
        extras = self.pairs, self.costs, self.max_duration, self.open_ends, self.matrix, self.tables
        return is_plain and not any(extras)


def generate(options: GeneratorOptions, seed: int) -> Day:
    return with_plan(options, seed)[0]


def with_plan(options: GeneratorOptions, seed: int) -> tuple[Day, Plan]:
    """The plan is the one that the day was made around."""
    rng = random.Random(seed)
    points = _points(options, rng)
    travel, routes = _travel(options, points, rng), _sweep(options, points)
    visits, types, plan = list[Visit](), list[VehicleType](), Plan()
    for depot in range(options.depots):
        for kind in range(options.types):
            own = routes.get(depot, [])[kind :: options.types]
            count = max(1, math.ceil(len(own) * (1 + options.spare)))
            name = fleet_name(count) if options.is_standard else f"{chr(ord('A') + kind)}{depot + 1}"
            type_ = VehicleType(name=name, count=count, start=depot, end=None if options.open_ends else depot)
            made = [_route(options, travel, type_, places, rng) for places in own]
            types.append(_fitted(options, type_, made, rng))
            for copy, (stops, _) in enumerate(made, start=1):
                plan[name if count == 1 else f"{name} {copy}".lstrip()] = [visit.name for visit in stops]
                visits += stops
    dimensions = tuple(map(str, range(1, options.dimensions + 1))) if options.dimensions > 1 else ()
    source = Source(is_standard=options.is_standard, dimensions=dimensions)
    return completed(travel, sorted(visits, key=lambda visit: visit.place), types, source), plan


def _points(options: GeneratorOptions, rng: random.Random) -> Floats:
    """The depots come first."""
    side = SPACING * math.sqrt(options.visits)

    def anywhere(margin: float = 0.0) -> tuple[float, float]:
        return rng.uniform(margin, side - margin), rng.uniform(margin, side - margin)

    def near(centre: tuple[float, float]) -> tuple[float, float]:
        return rng.gauss(centre[0], 2 * SPACING), rng.gauss(centre[1], 2 * SPACING)

    centres = [anywhere() for _ in range(1 + options.visits // 50)]
    depots = [anywhere(side / 4) for _ in range(options.depots)]
    others = [
        near(rng.choice(centres)) if rng.random() < options.clustered else anywhere() for _ in range(options.visits)
    ]
    points: Floats = np.array([*depots, *others]).round()
    return points + 0.0  # A file should not say -0.


def _travel(options: GeneratorOptions, points: Floats, rng: random.Random) -> Travel:
    if options.is_standard:
        return Travel(points=points, rounding="dimacs" if options.windows else "nearest")
    if not options.matrix:
        return Travel(points=points)
    if options.visits > MOST_MATRIX_VISITS:
        raise InputError(f"with option matrix, option visits must be at most {MOST_MATRIX_VISITS:,}")
    places = np.arange(len(points))
    detours = np.random.default_rng(rng.getrandbits(64)).uniform(1, 1.5, (len(points), len(points)))
    straight = Travel(points=points).distance(places[:, None], places)
    return Travel(points=points, matrix=rounded(straight * detours, "nearest"))


def _sweep(options: GeneratorOptions, points: Floats) -> dict[int, list[list[int]]]:
    """The routes of each depot. Each serves a sector, from the inside out."""
    depots, others = points[: options.depots], points[options.depots :]
    nearest = np.array([np.hypot(*(others - depot).T) for depot in depots]).argmin(axis=0)
    x, y = (others - depots[nearest]).T
    radius, routes, size = np.hypot(x, y).tolist(), {}, options.route_size
    for depot, group in groupby(np.lexsort((np.arctan2(y, x), nearest)).tolist(), key=nearest.__getitem__):
        around = list(group)
        sectors = (
            sorted(around[first : first + size], key=radius.__getitem__) for first in range(0, len(around), size)
        )
        routes[int(depot)] = [[options.depots + visit for visit in sector] for sector in sectors]
    return routes


def _route(
    options: GeneratorOptions, travel: Travel, type_: VehicleType, places: list[int], rng: random.Random
) -> tuple[list[Visit], float]:
    """Visits that can be served in this order without waiting, and when the route then ends."""
    path = np.array([type_.start, *places, places[-1] if type_.end is None else type_.end])
    times, now, visits = travel.time(path[:-1], path[1:]).tolist(), 0.0, list[Visit]()
    service = SERVICE if options.windows or options.costs or options.max_duration else 0.0
    is_mixed = options.depots * options.types > 1
    for place, time in zip(places, times, strict=False):
        now += time
        visits.append(
            Visit(
                name=str(place),
                place=place,
                demand=tuple(float(rng.randint(1, LARGEST_DEMAND)) for _ in range(options.dimensions)),
                service=service,
                windows=_windows(options, now, rng),
                vehicles=frozenset([type_.name] if is_mixed and rng.random() < options.restricted else ()),
                prize=float(rng.randint(SPACING // 2, 5 * SPACING)) if rng.random() < options.optional else math.inf,
            )
        )
        now += service
    shuffled = rng.sample(range(len(visits)), len(visits))
    for pair in zip(shuffled[::2], shuffled[1::2], strict=False):
        if rng.random() < options.pairs:
            pickup, delivery = sorted(pair)
            visits[pickup] = attrs.evolve(visits[pickup], demand=(0.0,) * options.dimensions, prize=math.inf)
            visits[delivery] = attrs.evolve(visits[delivery], pickup=visits[pickup].name)
    return visits, now + times[-1]


def _windows(options: GeneratorOptions, start: float, rng: random.Random) -> tuple[tuple[float, float], ...]:
    """One of them has the start in it, and they lie a width apart."""
    if not options.windows:
        return ()
    width = options.width
    opens = max(0, math.floor(start) - rng.randrange(width))
    opens -= 2 * width * min(rng.randrange(options.windows), opens // (2 * width))
    return tuple((float(opens + 2 * width * k), float(opens + 2 * width * k + width)) for k in range(options.windows))


def _fitted(
    options: GeneratorOptions, type_: VehicleType, routes: Sequence[tuple[list[Visit], float]], rng: random.Random
) -> VehicleType:
    """With limits that its routes just keep."""
    longest = float(math.ceil(max((end for _, end in routes), default=0)))
    capacity = (
        max([float(LARGEST_DEMAND), *(sum(visit.demand[dimension] for visit in visits) for visits, _ in routes)])
        for dimension in range(options.dimensions)
    )
    return attrs.evolve(
        type_,
        capacity=tuple(capacity),
        shift=(0.0, longest + options.width if options.windows else math.inf),
        max_duration=longest if options.max_duration else math.inf,
        fixed_cost=float(SPACING * rng.randint(2, 10)) if options.costs else 0.0,
        distance_cost=rng.randint(4, 8) / 4 if options.costs or options.types > 1 else 1.0,
        time_cost=rng.randint(1, 4) / 4 if options.costs else 0.0,
    )
