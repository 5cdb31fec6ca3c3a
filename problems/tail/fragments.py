"""What an LNS step frees. Its items are activities, each of which may then get another successor."""

import numpy as np

from salsa.kernel import IntList, Ints, compiled
from salsa.plugin import Fragment, Heuristic, Solution

from .routes import Routes
from .timetable import NONE, Timetable

HEURISTICS = (
    Heuristic("aircraft", "the whole routes of N aircraft that meet each other"),
    Heuristic("window", "N flights that depart one after the other, for all aircraft that may fly them"),
    Heuristic("airport", "the routes of N aircraft that meet at an airport, for a few flights from there"),
)
AIRCRAFT, WINDOW, AIRPORT = range(3)

# How many flights after a meeting are freed, at most.
LONGEST_STRETCH = 12
# At a determinism of 0, a departure is passed over this often.
MOST_SKIPPING = 0.9
# The search for aircraft that meet gives up after this many tries for each.
TRIES = 4


@compiled
class Fragments:
    """A fragment lies within one family, and if possible in one where aircraft differ in cost."""

    timetable: Timetable
    routes: Routes
    seeds: Ints
    neighbour: Ints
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
        self.chosen, self.chosen_in = IntList(), np.zeros(len(timetable.turn), np.int64)

    def select(self, solution: Solution, fragment: Fragment) -> int:
        if len(self.seeds) == 0:
            return 0
        timetable, work = self.timetable, self.routes.follow(solution)
        seed = self.seeds[fragment.places.below(len(self.seeds))]
        family = timetable.family[seed]
        if fragment.heuristic == WINDOW:
            self.free_window(seed, timetable.first_leg[family], timetable.first_leg[family + 1], fragment)
        else:
            wanted = fragment.wanted(timetable.first_aircraft[family + 1] - timetable.first_aircraft[family])
            self.chosen.clear()
            self.choose(seed, fragment)
            if fragment.heuristic == AIRCRAFT:
                self.free_routes(wanted, fragment)
            else:
                self.free_meeting(seed, wanted, fragment)
        return work + 100 + 8 * fragment.items.size

    def free_window(self, seed: int, first: int, beyond: int, fragment: Fragment) -> None:
        """With noise, some aircraft are left out."""
        timetable, size = self.timetable, fragment.wanted(beyond - first)
        opening = max(first, min(seed - size // 2, beyond - size))
        family = timetable.family[seed]
        for aircraft in range(timetable.first_aircraft[family], timetable.first_aircraft[family + 1]):
            if aircraft == self.routes.aircraft[seed] or not self.skips(fragment):
                self.free_between(timetable.leg_count + aircraft, opening, opening + size, fragment)

    def free_routes(self, wanted: int, fragment: Fragment) -> None:
        timetable, items, freed = self.timetable, fragment.items, 0
        for _ in range(TRIES * wanted):
            if freed < self.chosen.size:
                start = timetable.leg_count + self.routes.aircraft[self.chosen[freed]]
                self.free_between(start, 0, timetable.leg_count, fragment)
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

    def choose(self, leg: int, fragment: Fragment) -> None:
        aircraft = self.routes.aircraft[leg]
        if self.chosen_in[aircraft] != fragment.stamp:
            self.chosen_in[aircraft] = fragment.stamp
            self.chosen.append(leg)

    def skips(self, fragment: Fragment) -> bool:
        return fragment.dice.uniform() < MOST_SKIPPING * fragment.noise
