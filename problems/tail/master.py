"""Routes as columns. The items are the activities: the legs, and each aircraft's start, which may stay unused."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from salsa.kernel import Ints, compiled
from salsa.plugin import Column, Master, PathSpace, Prices, common_step

from .airline import Airline
from .labels import Labels
from .timetable import NONE, Timetable


def _groups(timetable: Timetable) -> tuple[Ints, Ints]:
    """Aircraft of one kind and check interval are merged, unless named. Gives the group of each, and one of each."""
    family = np.repeat(np.arange(timetable.family_count), np.diff(timetable.first_aircraft))
    fleet = np.arange(len(family))
    own = np.where(timetable.is_named, fleet, NONE)
    _, examples, group = np.unique(
        np.column_stack([family, timetable.kind, own, timetable.checks.interval]), True, True, axis=0
    )
    return group.ravel(), examples


def _families(timetable: Timetable, aircraft: Ints) -> Ints:
    return np.searchsorted(timetable.first_aircraft, aircraft, "right") - 1


class RouteMaster(Master):
    def __init__(self, airline: Airline) -> None:
        timetable = self.timetable = airline.timetable
        self.group, examples = _groups(timetable)
        self.is_network, unused = not timetable.checks.exist, np.zeros(len(self.group))
        self.open_costs, self.first_prices = (
            np.append(timetable.penalty, unused),
            np.append(timetable.least_cost, unused),
        )
        self.item_block = np.append(timetable.family, _families(timetable, np.arange(len(self.group))))
        self.group_block, self.group_of = _families(timetable, examples), np.arange(len(examples))
        self.least, self.most = np.zeros(len(examples), np.int64), np.bincount(self.group)
        self.greatest_cost = float(np.maximum(timetable.greatest_cost, 0).sum())
        self.cost_step = common_step(np.concatenate([timetable.costs, timetable.penalty, [timetable.change_weight]]))
        if airline.obstacle:  # The timetable then has no legs, so a further item stands for one that nobody can fly.
            self.open_costs, self.first_prices = np.append(self.open_costs, math.inf), np.append(self.first_prices, 2.0)
            self.item_block = np.append(self.item_block, NONE)

    def columns(self, values: Sequence[int]) -> list[Column]:
        timetable, routes = self.timetable, defaultdict(list)
        for leg, aircraft in enumerate(values):
            routes[aircraft].append(leg)
        return [
            Column(
                int(self.group[aircraft]),
                (timetable.leg_count + aircraft, *legs),
                math.fsum(timetable.cost(leg, aircraft) for leg in legs),
            )
            for aircraft, legs in routes.items()
            if aircraft != NONE
        ]

    def values(self, columns: Sequence[Column]) -> list[int]:
        values = [NONE] * self.timetable.leg_count
        for _, (start, *legs), _ in columns:
            for leg in legs:
                values[leg] = start - self.timetable.leg_count
        return values


@compiled
class RouteSpace(PathSpace):
    """Each leg has a node, and before it one for being ready at its airport. Those of an airport form a chain."""

    timetable: Timetable
    group: Ints
    examples: Ints
    families: Ints
    next_here: Ints
    turn_class: Ints
    onward: Ints
    labels: Labels

    def __init__(self, prices: Prices) -> None:
        timetable = self.timetable = prices.data.timetable
        super().__init__(prices, 2 * len(timetable.start) + 2, has_rules=False)
        self.group, self.examples = _groups(timetable)
        self.families, legs = _families(timetable, self.examples), timetable.leg_count
        turns, self.turn_class = np.unique(timetable.turn, return_inverse=True)
        family = np.append(timetable.family, _families(timetable, np.arange(len(self.group))))
        self.next_here, self.onward = np.full(legs, NONE), np.full((len(turns), len(family)), NONE)
        origins, destinations = (
            family * timetable.airport_count + ends for ends in (timetable.origin, timetable.destination)
        )
        self.labels = Labels(timetable, self.path, self.item)
        departures = np.where(timetable.continues[:legs], NONE, origins[:legs])
        for place in np.unique(origins[:legs]):
            leaving, arriving = np.flatnonzero(departures == place), np.flatnonzero(destinations == place)
            self.next_here[leaving[:-1]] = leaving[1:]
            ready = timetable.end[arriving] + turns[:, None] * timetable.is_flown[arriving]
            later = np.where(arriving < legs, np.searchsorted(leaving, arriving, "right"), 0)
            position = np.maximum(np.searchsorted(timetable.start[leaving], ready), later)
            self.onward[:, arriving] = np.append(leaving, NONE)[position]

    def build(self, problem: int) -> None:
        timetable, family, aircraft = self.timetable, self.families[problem], self.examples[problem]
        first, beyond = timetable.first_leg[family], timetable.first_leg[family + 1]
        source = self.add_node()
        for member in range(timetable.first_aircraft[family], timetable.first_aircraft[family + 1]):
            if self.group[member] == problem:
                self.graph.add_edge(source, self.add_item(timetable.leg_count + member, 0.0), 0.0)
        starts = self.graph.nodes
        for leg in range(first, beyond):
            self.add_node()
            self.add_item(leg, timetable.cost(leg, aircraft), timetable.owner[leg] == aircraft)
        self.add_node()
        for node in range(source + 1, starts):
            self.wait_for(node, self.onward[self.turn_class[aircraft], self.item[node]])
        duty = first
        for leg in range(first, beyond):
            node = self.node_of[leg]
            self.wait_for(node - 1, self.next_here[leg])
            if self.graph.node_cost[node] < math.inf:
                self.graph.add_edge(node - 1, node, 0.0)
                self.wait_for(node, self.onward[self.turn_class[aircraft], leg])
                if timetable.continues[leg + 1]:
                    self.graph.add_edge(node, self.node_of[leg + 1], 0.0)
                while duty < beyond and (duty <= leg or timetable.owner[duty] != aircraft):
                    duty += 1
                if duty < beyond and self.skips_turn(leg, duty, aircraft):
                    self.graph.add_edge(node, self.node_of[duty], 0.0)

    def measure(self) -> bool:
        aircraft = self.examples[self.prices.problem]
        return self.path.shortest() and (not self.timetable.checks.are_due(aircraft) or self.labels.shortest(aircraft))

    def wait_for(self, node: int, leg: int) -> None:
        self.graph.add_edge(node, self.graph.nodes - 1 if leg == NONE else self.node_of[leg] - 1, 0.0)

    def skips_turn(self, leg: int, duty: int, aircraft: int) -> bool:
        """Maintenance needs no turn before it."""
        timetable = self.timetable
        meets = timetable.destination[leg] == timetable.origin[duty] and not timetable.is_flown[duty]
        return bool(meets and 0 <= timetable.start[duty] - timetable.end[leg] < timetable.turn[aircraft])
