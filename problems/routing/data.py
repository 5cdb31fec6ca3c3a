"""An instance: a day with all that is derived from it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import attrs
import numpy as np

from salsa.plugin import Baseline
from salsa.plugin.tables import ReplanOptions

from .arrays import LINKS, NEXT, PREVIOUS, VEHICLE, Network
from .instance import Day, Plan
from .obstacles import first_obstacle
from .prices import Tariff
from .roads import NONE

MANY_VISITS = 2000


@attrs.frozen
class RoutingData:
    day: Day
    options: ReplanOptions = attrs.field(factory=ReplanOptions, eq=False)
    baseline: Baseline | None = None

    @cached_property
    def obstacle(self) -> str | None:
        return first_obstacle(self.day)

    @cached_property
    def network(self) -> Network:
        """Made once, and shared by all workers."""
        return Network(self.day, Tariff(self.day, self.baseline))

    def encode(self, plan: Plan) -> Sequence[int]:
        links, vehicles = self.network.empty_plan(), {name: number for number, name in enumerate(self.day.vehicles)}
        for name, visits in plan.items():
            start = self.network.visits + vehicles[name]
            for node, following in pairwise([start, *map(self.day.numbers.__getitem__, visits), start]):
                links[node, NEXT], links[following, PREVIOUS], links[node, VEHICLE] = following, node, vehicles[name]
        return list(links.ravel().tolist())

    def decode(self, values: list[int]) -> Plan:
        """Unless an old plan tells them apart, the first vehicles of each type get its routes."""
        day, names, plan = self.day, list(self.day.vehicles), Plan()
        unused = self.network.fleet.first.tolist()
        for vehicle, type_ in enumerate(day.vehicles.values()):
            visit, route = values[LINKS * (len(day.visits) + vehicle) + NEXT], []
            while visit < len(day.visits):
                route.append(day.visits[visit].name)
                visit = values[LINKS * visit + NEXT]
            if route:
                plan[names[vehicle if self.baseline else unused[type_]]] = route
                unused[type_] += 1
        return plan

    def differences(self, first: list[int], second: list[int]) -> list[int]:
        """The visits that have another neighbour, or another type of vehicle."""
        visits, types = self.network.visits, np.append(self.network.fleet.type, NONE)

        def surroundings(values: list[int]) -> np.ndarray:
            links = np.minimum(np.reshape(values, (-1, LINKS))[:visits], [visits, visits, len(types)])
            return np.column_stack([np.sort(links[:, [NEXT, PREVIOUS]]), types[links[:, VEHICLE]]])

        return list(np.flatnonzero((surroundings(first) != surroundings(second)).any(axis=1)).tolist())

    def weight(self, plan: Plan) -> float:
        """What a re-plan adds to the plan's cost."""
        if self.baseline is None:
            return 0.0
        vehicles = self.encode(plan)[VEHICLE : LINKS * self.network.visits : LINKS]
        return sum(self.network.tariff.weight(visit, vehicle) for visit, vehicle in enumerate(vehicles))

    @cached_property
    def usual_cost(self) -> float:
        """The unit of temperatures: four times what a leg to a near neighbour costs.

        A large day gets few steps for each visit, and could not recover from as much heat. So its unit is smaller.
        So is that of a day with small prizes, whose routes would melt away and seldom come back.
        """
        network, fleet = self.network, self.network.fleet
        if network.visits < 2 or not self.day.types:
            return 1.0
        rate = float(np.mean(fleet.distance_cost + fleet.time_cost / self.day.travel.speed))
        distances = network.neighbour_distance.astype(float)
        # Visits may share a place, and a matrix may mark a closed road by a huge number.
        legs = np.sort(np.where(distances > 0, distances, np.inf))[:, :4]
        if not np.isfinite(legs).any():
            return 1.0
        leg = np.minimum(legs, np.quantile(legs[np.isfinite(legs)], 0.9, method="lower") * 5)[np.isfinite(legs)].mean()
        unit = 4 * rate * float(leg) * min(1.0, (MANY_VISITS / network.visits) ** 0.5)
        return float(np.mean([min(unit, visit.prize) for visit in self.day.visits])) or 1.0
