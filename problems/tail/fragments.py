"""What an LNS step frees. Its items are activities, each of which may then get another successor."""

import numpy as np

from salsa.kernel import IntList, Ints, compiled
from salsa.plugin import Fragment, Heuristic, Solution

from .relay import Relay
from .routes import Routes
from .timetable import NONE, Timetable

HEURISTICS = (
    Heuristic("aircraft", "the whole routes of N aircraft that meet each other"),
    Heuristic("window", "N flights that depart one after the other, for all aircraft that may fly them"),
    Heuristic("airport", "the routes of N aircraft that meet at an airport, for a few flights from there"),
    Heuristic("trouble", "the routes of N aircraft around a draft's fault, an uncovered flight or a change of plan"),
)
AIRCRAFT, WINDOW, AIRPORT, TROUBLE = range(4)

# How many flights after a meeting are freed, at most.
LONGEST_STRETCH = 12
# At a determinism of 0, a departure is passed over this often.
MOST_SKIPPING = 0.9
# The search for aircraft that meet gives up after this many tries for each.
TRIES = 4
# Around trouble, at most so many flights of each aircraft are freed before it, and as many after it.
LONGEST_REACH = 16
MOST_UNCOVERED = 24


@compiled
class Fragments:
    """A fragment lies within one family, and if possible in one where aircraft differ in cost."""

    timetable: Timetable
    routes: Routes
    seeds: Ints
    neighbour: Ints
    relay: Relay
    troubled: IntList
    chosen: IntList
    chosen_in: Ints

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.routes = timetable, Routes(timetable)
        varied = np.isin(timetable.family, timetable.family[timetable.greatest_cost > timetable.least_cost])
        self.seeds = np.flatnonzero(varied if varied.any() else ~varied)
        # The departures of a leg's family from its airport just before and just after it.
        stations = timetable.family * timetable.airport_count + timetable.origin[: timetable.leg_count]
        order = np.argsort(stations, kind="stable")
        same = stations[order[:-1]] == stations[order[1:]]
        self.neighbour = np.full((timetable.leg_count, 2), NONE)
        self.neighbour[order[1:][same], 0], self.neighbour[order[:-1][same], 1] = order[:-1][same], order[1:][same]
        self.relay, self.troubled = Relay(self.routes, self.neighbour), IntList()
        self.chosen, self.chosen_in = IntList(), np.zeros(len(timetable.turn), np.int64)

    def select(self, solution: Solution, fragment: Fragment) -> int:
        if len(self.seeds) == 0:
            return 0
        timetable, routes, work = self.timetable, self.routes, self.routes.follow(solution)
        if work > 0:
            self.find_trouble()
        is_troubled = fragment.heuristic == TROUBLE and self.troubled.size > 0
        if is_troubled:
            seed = self.troubled[fragment.places.below(self.troubled.size)]
        else:
            seed = self.seeds[fragment.places.below(len(self.seeds))]
        family = timetable.family[seed]
        if fragment.heuristic == WINDOW:
            self.free_window(seed, timetable.first_leg[family], timetable.first_leg[family + 1], fragment)
        else:
            fleet = timetable.first_aircraft[family + 1] - timetable.first_aircraft[family]
            self.chosen.clear()
            self.choose(seed, fragment)
            if is_troubled or routes.aircraft[seed] == NONE:
                work += self.free_around(seed, fleet, fragment)
            elif fragment.heuristic == AIRCRAFT:
                self.free_routes(fragment.wanted(fleet), 0, timetable.leg_count, fragment)
            else:
                self.free_meeting(seed, fragment.wanted(fleet), fragment)
        return work + 100 + 8 * fragment.items.size

    def find_trouble(self) -> None:
        timetable, routes = self.timetable, self.routes
        self.troubled.copy_from(routes.faulty if routes.faults > 0 else routes.uncovered)
        for leg in range(timetable.leg_count if routes.faults == 0 and timetable.change_weight > 0 else 0):
            if routes.aircraft[leg] != NONE and self.rightful(leg) != NONE:
                self.troubled.append(leg)

    def rightful(self, leg: int) -> int:
        """Its owner or its former aircraft, if that is of its family and does not have it. Otherwise NONE."""
        timetable, family = self.timetable, self.timetable.family[leg]
        aircraft = timetable.owner[leg]
        if aircraft == NONE:
            aircraft = timetable.former[timetable.checks.first_part[leg]]
        is_relative = timetable.first_aircraft[family] <= aircraft < timetable.first_aircraft[family + 1]
        return int(aircraft) if is_relative and aircraft != self.routes.aircraft[leg] else NONE

    def free_around(self, seed: int, fleet: int, fragment: Fragment) -> int:
        timetable, dice, family = self.timetable, fragment.dice, self.timetable.family[seed]
        opening = max(timetable.first_leg[family], seed - fleet * (1 + dice.below(LONGEST_REACH)))
        closing = min(timetable.first_leg[family + 1], seed + fleet * (1 + dice.below(LONGEST_REACH)))
        work, rightful = 0, self.rightful(seed)
        if rightful != NONE:
            self.choose(timetable.leg_count + rightful, fragment)
            work = self.relay.find(rightful, seed, fragment.dice)
            for index in range(self.relay.legs.size):
                self.choose(self.relay.legs[index], fragment)
                opening = min(opening, self.relay.legs[index] - fleet)
            opening = max(opening, timetable.first_leg[family])
        self.free_uncovered(seed, opening, closing, MOST_UNCOVERED, fragment)
        if dice.below(2) == 0:
            self.choose_parked(seed, fragment)
        self.choose_near(seed, self.chosen.size + dice.below(2), fragment)
        self.free_routes(max(fragment.wanted(fleet), self.chosen.size), opening, closing, fragment)
        return work + 2 * fleet

    def free_uncovered(self, seed: int, opening: int, closing: int, most: int, fragment: Fragment) -> None:
        """Those in the range that are nearest to the seed."""
        uncovered = self.routes.uncovered
        first = max(uncovered.count_below(opening), uncovered.count_below(seed) - most // 2)
        for index in range(first, min(uncovered.count_below(closing), first + most)):
            fragment.items.append(uncovered[index])

    def choose_parked(self, leg: int, fragment: Fragment) -> None:
        """Add one of the aircraft whose routes end at the leg's airport, since no departure leads to these."""
        timetable, family, parked, count = self.timetable, self.timetable.family[leg], NONE, 0
        for aircraft in range(timetable.first_aircraft[family], timetable.first_aircraft[family + 1]):
            last = self.routes.last[aircraft]
            if timetable.destination[last] == timetable.origin[leg] and timetable.end[last] <= timetable.start[leg]:
                count += 1
                parked = last if fragment.dice.below(count) == 0 else parked
        if parked != NONE:
            self.choose(parked, fragment)

    def free_window(self, seed: int, first: int, beyond: int, fragment: Fragment) -> None:
        """With noise, some aircraft are left out."""
        timetable, size = self.timetable, fragment.wanted(beyond - first)
        opening = max(first, min(seed - size // 2, beyond - size))
        family = timetable.family[seed]
        self.free_uncovered(opening, opening, opening + size, size, fragment)
        for aircraft in range(timetable.first_aircraft[family], timetable.first_aircraft[family + 1]):
            if aircraft == self.routes.aircraft[seed] or not self.skips(fragment):
                self.free_between(timetable.leg_count + aircraft, opening, opening + size, fragment)

    def free_routes(self, wanted: int, opening: int, closing: int, fragment: Fragment) -> None:
        timetable, items, freed = self.timetable, fragment.items, 0
        for _ in range(TRIES * wanted):
            if freed < self.chosen.size:
                start = timetable.leg_count + self.routes.aircraft_of(self.chosen[freed])
                self.free_between(start, opening, closing, fragment)
                freed += 1
            if freed == wanted:
                break
            activity = items[fragment.dice.below(items.size)]
            if activity < timetable.leg_count:
                self.choose_near(activity, self.chosen.size + 1, fragment)

    def free_meeting(self, seed: int, wanted: int, fragment: Fragment) -> None:
        self.choose_near(seed, wanted, fragment)
        opening, closing = seed, seed
        for _ in range(1 + fragment.dice.below(LONGEST_STRETCH)):
            closing = max(closing, self.routes.following[closing])
        for index in range(self.chosen.size):
            opening = min(opening, self.chosen[index])
        for index in range(self.chosen.size):
            leg = self.chosen[index]
            while self.routes.preceding[leg] < self.timetable.leg_count and self.routes.preceding[leg] >= opening:
                leg = self.routes.preceding[leg]
            self.free_between(self.routes.preceding[leg], opening, closing + 1, fragment)

    def free_between(self, activity: int, opening: int, closing: int, fragment: Fragment) -> None:
        """On the route from this activity on, free the way into each leg in the range, and out of the last."""
        while activity != NONE:
            following = self.routes.following[activity]
            if following == NONE or following >= opening:
                fragment.items.append(activity)
            activity = following if following < closing else NONE

    def choose_near(self, leg: int, wanted: int, fragment: Fragment) -> None:
        """Add the aircraft that depart from the leg's airport nearest to it."""
        earlier, later = self.neighbour[leg, 0], self.neighbour[leg, 1]
        while self.chosen.size < wanted and (earlier != NONE or later != NONE):
            if later == NONE or (earlier != NONE and leg - earlier < later - leg):
                other, earlier = earlier, self.neighbour[earlier, 0]
            else:
                other, later = later, self.neighbour[later, 1]
            if not self.skips(fragment):
                self.choose(other, fragment)

    def choose(self, activity: int, fragment: Fragment) -> None:
        aircraft = self.routes.aircraft_of(activity)
        if aircraft != NONE and self.chosen_in[aircraft] != fragment.stamp:
            self.chosen_in[aircraft] = fragment.stamp
            self.chosen.append(activity)

    def skips(self, fragment: Fragment) -> bool:
        return fragment.dice.uniform() < MOST_SKIPPING * fragment.noise
