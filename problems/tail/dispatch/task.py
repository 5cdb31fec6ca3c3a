"""What is to be planned: a whole family, or the pieces of the routes that a fragment has cut."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, Ints, compiled

from ..routes import Routes
from ..timetable import NONE, Timetable


@compiled
class Task:
    """A trip is a run of legs that stay together, from its `head` to its `foot`. Trips are in order of time.

    A plane is an aircraft that takes part, and is free after the activity `behind` it. Planes of one kind
    without legs of their own are interchangeable, and form a group. Tables have a row a trip, a column a group.
    """

    timetable: Timetable
    routes: Routes
    family: int
    heads: IntList
    foot: Ints
    owner: Ints
    planes: IntList
    behind: Ints
    group: Ints
    delegates: IntList
    costs: Floats
    kept_cost: float

    cuts: int
    cut_in: Ints
    owns_in: Ints
    joined_in: Ints
    group_of_kind: Ints
    leg_numbers: Floats

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.routes = timetable, Routes(timetable)
        self.family, self.kept_cost, self.cuts = NONE, 0.0, 0
        self.heads, self.planes, self.delegates = IntList(), IntList(), IntList()
        self.foot, self.owner, self.cut_in = np.zeros((3, len(timetable.start)), np.int64)
        self.behind, self.group, self.owns_in, self.joined_in = np.zeros((4, len(timetable.turn)), np.int64)
        self.group_of_kind = np.full(len(timetable.turn), NONE)
        self.costs, self.leg_numbers = timetable.pair_tables(1)[0], np.arange(float(timetable.leg_count))

    def take_family(self, family: int) -> None:
        timetable = self.timetable
        self.begin(family)
        for aircraft in range(timetable.first_aircraft[family], timetable.first_aircraft[family + 1]):
            self.planes.append(aircraft)
            self.behind[aircraft] = timetable.leg_count + aircraft
        for leg in range(timetable.first_leg[family], timetable.first_leg[family + 1]):
            self.heads.append(leg)
            self.cut_in[leg] = self.cuts
        self.finish()

    def take_fragment(self, items: IntList) -> None:
        """Of the solution that `routes` follows. All its items are of one family."""
        routes, legs = self.routes, self.timetable.leg_count
        self.begin(0)
        for index in range(items.size):
            activity, aircraft = items[index], routes.aircraft_of(items[index])
            self.cut_in[activity] = self.cuts
            if self.joined_in[aircraft] != self.cuts:
                self.joined_in[aircraft], self.behind[aircraft] = self.cuts, activity
                self.planes.append(aircraft)
            elif activity >= legs or activity < self.behind[aircraft] < legs:
                self.behind[aircraft] = activity
            if routes.following[activity] != NONE:
                self.heads.append(routes.following[activity])
                self.family = self.timetable.family[routes.following[activity]]
        self.heads.sort_by(self.leg_numbers)
        self.finish()
        self.kept_cost = routes.cost
        for trip in range(self.heads.size):
            self.kept_cost -= self.cost(trip, self.group[routes.aircraft[self.heads[trip]]])

    def begin(self, family: int) -> None:
        self.family, self.kept_cost = family, 0.0
        self.heads.size = self.planes.size = self.delegates.size = 0
        self.cuts += 1

    def finish(self) -> None:
        for trip in range(self.heads.size):
            self.find_foot_and_owner(trip)
        self.form_groups()
        for trip in range(self.heads.size):
            self.add_up_costs(trip)

    def next_leg(self, leg: int) -> int:
        """In the same trip, or NONE."""
        return NONE if self.cut_in[leg] == self.cuts else int(self.routes.following[leg])

    def find_foot_and_owner(self, trip: int) -> None:
        leg, owner = self.heads[trip], NONE
        while leg != NONE:
            self.foot[trip], owner = leg, max(owner, self.timetable.owner[leg])
            leg = self.next_leg(leg)
        self.owner[trip] = owner
        if owner != NONE:
            self.owns_in[owner] = self.cuts

    def form_groups(self) -> None:
        for index in range(self.planes.size):
            self.group_of_kind[self.timetable.kind[self.planes[index]]] = NONE
        for index in range(self.planes.size):
            aircraft = self.planes[index]
            kind, is_alone = self.timetable.kind[aircraft], self.owns_in[aircraft] == self.cuts
            self.group[aircraft] = NONE if is_alone else self.group_of_kind[kind]
            if self.group[aircraft] == NONE:
                self.group[aircraft] = self.delegates.size
                self.delegates.append(aircraft)
            if not is_alone:
                self.group_of_kind[kind] = self.group[aircraft]

    def add_up_costs(self, trip: int) -> None:
        timetable, groups = self.timetable, self.delegates.size
        leg, longest_turn = self.heads[trip], math.inf
        for group in range(groups):
            self.costs[trip * groups + group] = 0.0
        while leg != NONE:
            for group in range(groups):
                self.costs[trip * groups + group] += timetable.cost(leg, self.delegates[group])
            earlier, leg = leg, self.next_leg(leg)
            if leg != NONE:
                longest_turn = min(longest_turn, timetable.longest_turn(earlier, leg))
        for group in range(groups):
            if timetable.turn[self.delegates[group]] > longest_turn:
                self.costs[trip * groups + group] = math.inf

    def cost(self, trip: int, group: int) -> float:
        return float(self.costs[trip * self.delegates.size + group])

    def add_up(self, by_leg: Floats, by_trip: Floats) -> None:
        for trip in range(self.heads.size):
            leg, by_trip[trip] = self.heads[trip], 0.0
            while leg != NONE:
                by_trip[trip] += by_leg[leg]
                leg = self.next_leg(leg)
