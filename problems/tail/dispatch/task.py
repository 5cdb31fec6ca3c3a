"""What is to be planned: a whole family, or the pieces of the routes that a fragment has cut."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, Ints, Sum, compiled

from ..hours import ENDLESS, Meter
from ..routes import Routes
from ..timetable import MOST_DISTINCT_INTERVALS, NONE, Timetable


@compiled
class Task:
    """A trip is a run of legs that stay together, from its `head` to its `foot`. Trips are in order of time.

    A plane is an aircraft that takes part, and is free after the activity `behind` it. Planes of one kind
    without legs of their own form a group. Tables have a row a trip, a column a group.

    If that gives too many groups, the task `is_merged`: a group is then a whole kind, and the tables are a relaxation.
    The task `is_plain` if the tables tell all, so that the planes of a group are interchangeable.
    """

    timetable: Timetable
    routes: Routes
    family: int
    heads: IntList
    foot: Ints
    owner: Ints
    penalty: Floats
    planes: IntList
    behind: Ints
    group: Ints
    delegates: IntList
    costs: Floats
    kept_cost: Sum
    kept_faults: int
    former_cost: float

    is_draft: bool
    is_merged: bool
    is_plain: bool
    has_free_duties: bool
    has_optional_trips: bool
    parts_by_interval: bool

    cuts: int
    cut_in: Ints
    named_in: Ints
    joined_in: Ints
    group_of_kind: Ints
    leg_numbers: Floats
    meter: Meter

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.routes, self.meter = timetable, Routes(timetable), Meter(timetable.checks)
        self.family, self.kept_cost, self.kept_faults, self.former_cost, self.cuts = NONE, Sum(), 0, math.inf, 0
        self.is_draft = self.is_merged = self.is_plain = False
        self.has_free_duties = self.has_optional_trips = self.parts_by_interval = False
        self.heads, self.planes, self.delegates = IntList(), IntList(), IntList()
        self.foot, self.owner, self.cut_in = np.zeros((3, len(timetable.start)), np.int64)
        self.behind, self.group, self.named_in, self.joined_in = np.zeros((4, len(timetable.turn)), np.int64)
        self.group_of_kind, self.penalty = np.full(len(timetable.turn), NONE), np.zeros(timetable.leg_count)
        self.costs, self.leg_numbers = timetable.pair_tables(1)[0], np.arange(float(timetable.leg_count))

    def take_family(self, family: int, is_lenient: bool) -> None:
        timetable = self.timetable
        self.begin(family)
        for aircraft in range(timetable.first_aircraft[family], timetable.first_aircraft[family + 1]):
            self.planes.append(aircraft)
            self.joined_in[aircraft], self.behind[aircraft] = self.cuts, timetable.leg_count + aircraft
        for leg in range(timetable.first_leg[family], timetable.first_leg[family + 1]):
            self.heads.append(leg)
            self.cut_in[leg] = self.cuts
        self.finish(timetable.most_distinct_pairs if is_lenient else timetable.most_pairs)

    def take_fragment(self, items: IntList) -> None:
        """Of the solution that `routes` follows. All its items are of one family."""
        routes, legs = self.routes, self.timetable.leg_count
        self.begin(0)
        for index in range(items.size):
            activity, aircraft = items[index], routes.aircraft_of(items[index])
            self.cut_in[activity] = self.cuts
            if aircraft == NONE:
                self.heads.append(activity)
            elif self.joined_in[aircraft] != self.cuts:
                self.joined_in[aircraft], self.behind[aircraft] = self.cuts, activity
                self.planes.append(aircraft)
            elif activity >= legs or activity < self.behind[aircraft] < legs:
                self.behind[aircraft] = activity
            if routes.following[activity] != NONE:
                self.heads.append(routes.following[activity])
        if self.heads.size > 0:
            self.family = self.timetable.family[self.heads[0]]
        self.heads.sort_by(self.leg_numbers)
        self.is_draft = routes.faults > 0
        self.parts_by_interval = self.timetable.checks.exist and self.planes.size <= MOST_DISTINCT_INTERVALS
        self.finish(self.timetable.most_distinct_pairs)
        self.take_what_is_kept()

    def take_what_is_kept(self) -> None:
        routes, kept = self.routes, self.kept_cost
        kept.rounded, kept.error, self.kept_faults = routes.cost.rounded, routes.cost.error, routes.faults
        self.former_cost = 0.0
        for trip in range(self.heads.size):
            leg = self.heads[trip]
            while leg != NONE:
                cost = self.timetable.draft_cost(leg, routes.aircraft[leg])
                kept.add(-cost)
                self.former_cost += cost
                self.kept_faults -= routes.faults_at[leg]
                leg = self.next_leg(leg)

    def begin(self, family: int) -> None:
        self.family, self.kept_faults, self.former_cost = family, 0, math.inf
        self.is_draft = self.has_free_duties = self.has_optional_trips = self.parts_by_interval = False
        self.heads.size = self.planes.size = 0
        self.kept_cost.clear()
        self.cuts += 1

    def finish(self, most_pairs: int) -> None:
        for trip in range(self.heads.size):
            self.survey(trip)
        self.is_merged = False
        self.form_groups()
        if (self.heads.size + 2) * self.delegates.size > min(most_pairs, self.timetable.most_pairs):
            self.is_merged, self.parts_by_interval = True, False
            self.form_groups()
            for trip in range(self.heads.size):
                self.has_free_duties |= self.owner[trip] != NONE
                self.owner[trip] = NONE
        self.is_plain = not (self.is_merged or self.has_free_duties or self.timetable.checks.exist)
        for trip in range(self.heads.size):
            self.add_up_costs(trip)

    def next_leg(self, leg: int) -> int:
        """In the same trip, or NONE."""
        return NONE if self.cut_in[leg] == self.cuts else int(self.routes.following[leg])

    def survey(self, trip: int) -> None:
        """Finds its foot, penalty and owner. In a draft its legs may belong to several, or to one who is away."""
        timetable, leg = self.timetable, self.heads[trip]
        self.owner[trip], self.penalty[trip] = NONE, 0.0
        while leg != NONE:
            self.foot[trip], owner = leg, timetable.owner[leg]
            self.penalty[trip] += timetable.penalty[leg]
            if owner != NONE and self.is_draft and owner != self.routes.aircraft[leg]:
                self.has_free_duties = True
                is_in_time = (
                    self.joined_in[owner] == self.cuts
                    and timetable.end[self.behind[owner]] <= timetable.start[self.heads[trip]]
                )
                owner = owner if is_in_time and self.owner[trip] == NONE else NONE
            if owner != NONE:
                self.owner[trip], self.named_in[owner] = owner, self.cuts
            if timetable.change_weight > 0:
                self.name_former_aircraft(leg)
            leg = self.next_leg(leg)
        self.has_optional_trips |= self.penalty[trip] < math.inf

    def name_former_aircraft(self, leg: int) -> None:
        timetable = self.timetable
        for part in range(timetable.checks.first_part[leg], timetable.checks.first_part[leg + 1]):
            if timetable.former[part] >= 0:
                self.named_in[timetable.former[part]] = self.cuts

    def form_groups(self) -> None:
        self.delegates.clear()
        for index in range(self.planes.size):
            self.group_of_kind[self.timetable.kind[self.planes[index]]] = NONE
        for index in range(self.planes.size):
            aircraft = self.planes[index]
            kind, is_alone = self.timetable.kind[aircraft], self.is_alone(aircraft)
            self.group[aircraft] = NONE if is_alone else self.group_of_kind[kind]
            if self.group[aircraft] == NONE:
                self.group[aircraft] = self.delegates.size
                self.delegates.append(aircraft)
            if not is_alone:
                self.group_of_kind[kind] = self.group[aircraft]

    def is_alone(self, aircraft: int) -> bool:
        is_named = self.named_in[aircraft] == self.cuts and not self.is_merged
        return bool(is_named or (self.parts_by_interval and self.timetable.checks.are_due(aircraft)))

    def add_up_costs(self, trip: int) -> None:
        timetable, groups, owner = self.timetable, self.delegates.size, self.owner[trip]
        leg, longest_turn = self.heads[trip], math.inf
        for group in range(groups):
            self.costs[trip * groups + group] = self.overrun_cost(trip, group) if self.parts_by_interval else 0.0
        while leg != NONE:
            for group in range(groups):
                aircraft = self.delegates[group]
                cost = timetable.kind_cost(leg, aircraft) if self.is_merged else timetable.draft_cost(leg, aircraft)
                self.costs[trip * groups + group] += cost
            earlier, leg = leg, self.next_leg(leg)
            if leg != NONE:
                longest_turn = min(longest_turn, timetable.longest_turn(earlier, leg))
        for group in range(groups):
            if timetable.turn[self.delegates[group]] > longest_turn or (
                owner != NONE and owner != self.delegates[group]
            ):
                self.costs[trip * groups + group] = math.inf

    def overrun_cost(self, trip: int, group: int) -> float:
        """For what the trip exceeds the interval by, even right after a check. No legal plan pays this."""
        aircraft = self.delegates[group]
        self.measure(trip, aircraft, self.timetable.checks.interval[aircraft], ENDLESS)
        if self.meter.overrun == 0:
            return 0.0
        return self.meter.overrun * (1 + float(self.timetable.spread[self.heads[trip]])) if self.is_draft else math.inf

    def measure(self, trip: int, aircraft: int, left: int, landed: int) -> None:
        """Takes the `meter` along the trip."""
        self.meter.begin(aircraft, left, landed)
        leg = self.heads[trip]
        while leg != NONE:
            self.meter.take(leg)
            leg = self.next_leg(leg)

    def cost(self, trip: int, group: int) -> float:
        return float(self.costs[trip * self.delegates.size + group])

    def add_up(self, by_leg: Floats, by_trip: Floats) -> None:
        for trip in range(self.heads.size):
            leg, by_trip[trip] = self.heads[trip], 0.0
            while leg != NONE:
                by_trip[trip] += by_leg[leg]
                leg = self.next_leg(leg)
