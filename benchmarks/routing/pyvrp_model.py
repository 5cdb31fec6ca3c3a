"""A standard file for PyVRP, in whole numbers."""

import math
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import salsa

NO_LIMIT = 10**12


def solve(file: Path, seed: int, early: float, seconds: float) -> tuple[float, float, dict[str, list[str]] | None]:
    """Its best cost after the `early` seconds and at the end, and its plan."""
    day = salsa.read(file, "routing").data.day
    (type_,), places = day.types, np.arange(day.travel.places)
    scale = 10 if day.travel.rounding == "dimacs" else 1

    def whole(*amounts: float) -> list[int]:
        return [round(min(scale * amount, NO_LIMIT)) for amount in amounts]

    def timing(window: tuple[float, float]) -> dict[str, int]:
        return dict(zip(("tw_early", "tw_late"), whole(*window), strict=True)) if window[1] < math.inf else {}

    clients = [
        pyvrp.Client(
            visit.place,
            delivery=whole(*visit.demand),
            service_duration=whole(visit.service)[0],
            prize=whole(visit.prize)[0] if visit.prize < math.inf else 0,
            required=visit.prize == math.inf,
            **timing((visit.windows or [(0, math.inf)])[0]),
        )
        for visit in day.visits
    ]
    distances = np.rint(scale * day.travel.distance(places[:, None], places)).astype(np.int64)
    fleet = pyvrp.VehicleType(len(day.vehicles), whole(*type_.capacity), **timing(type_.shift))
    locations = [pyvrp.Location(*point) for point in day.travel.points]
    data = pyvrp.ProblemData(locations, clients, [pyvrp.Depot(type_.start)], [fleet], [distances], [distances])
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed)
    if not result.is_feasible():
        return math.inf, math.inf, None
    times = np.cumsum(result.stats.runtimes)
    costs = [
        point.best_cost
        for point, time in zip(result.stats.data, times, strict=True)
        if point.best_feas and time <= early
    ]
    routes = ([day.visits[stop.idx].name for stop in route if stop.is_client()] for route in result.best.routes())
    return min(costs, default=math.inf) / scale, result.cost() / scale, dict(zip(day.vehicles, routes, strict=False))
