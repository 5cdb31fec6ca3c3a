"""How an aircraft could get to another's leg, by changing routes where aircraft meet."""

import numpy as np

from salsa.kernel import IntList, Ints, Stream, compiled

from .routes import Routes
from .timetable import NONE, Timetable

# At each stop, so many departures before the aircraft's own and after it are looked at.
MOST_DEPARTURES = 24
# The share of meetings that is overlooked. It is higher for another kind, which may not fly the rest of the route.
SKIPPED_ALIKE, SKIPPED_UNLIKE = 0.2, 0.9


@compiled
class Relay:
    """A breadth-first search. `boarded` has the leg at which a route is reached, and `via` from whose route."""

    timetable: Timetable
    routes: Routes
    neighbour: Ints
    boarded: Ints
    via: Ints
    queue: IntList
    legs: IntList
    work: int

    def __init__(self, routes: Routes, neighbour: Ints) -> None:
        self.timetable, self.routes, self.neighbour, self.work = routes.timetable, routes, neighbour, 0
        self.boarded, self.via = np.full((2, len(self.timetable.turn)), NONE)
        self.queue, self.legs = IntList(), IntList()

    def find(self, aircraft: int, goal: int, dice: Stream) -> int:
        """Leaves in `legs` where it changes routes, if there is a way. Returns the work."""
        timetable, routes, holder = self.timetable, self.routes, self.routes.aircraft[goal]
        self.legs.size = self.queue.size = self.work = 0
        self.boarded[aircraft] = routes.following[timetable.leg_count + aircraft]
        if holder == NONE or self.boarded[aircraft] == NONE:
            self.boarded[aircraft] = NONE
            return 0
        self.queue.append(aircraft)
        done = 0
        while done < self.queue.size and self.boarded[holder] == NONE:
            leg = self.boarded[self.queue[done]]
            if done > 0:
                leg = routes.following[leg]
            while leg != NONE and timetable.start[leg] <= timetable.start[goal] + 1440:
                self.visit_stop(leg, aircraft, goal, dice)
                leg = routes.following[leg]
            done += 1
        while self.boarded[holder] != NONE and holder != aircraft:
            self.legs.append(self.boarded[holder])
            holder = self.via[holder]
        for index in range(self.queue.size):
            self.boarded[self.queue[index]] = NONE
        return self.work

    def visit_stop(self, leg: int, aircraft: int, goal: int, dice: Stream) -> None:
        timetable, routes = self.timetable, self.routes
        for side in range(2):
            other = self.neighbour[leg, side]
            for _ in range(MOST_DEPARTURES):
                if other == NONE:
                    break
                holder = routes.aircraft[other]
                if holder != NONE and other <= goal and self.boarded[holder] == NONE and self.can_swap(leg, other):
                    is_alike = timetable.kind[holder] == timetable.kind[aircraft]
                    if dice.uniform() >= (SKIPPED_ALIKE if is_alike else SKIPPED_UNLIKE):
                        self.boarded[holder], self.via[holder] = other, routes.aircraft[leg]
                        self.queue.append(holder)
                other = self.neighbour[other, side]
                self.work += 6

    def can_swap(self, one: int, other: int) -> bool:
        timetable, routes = self.timetable, self.routes
        return bool(
            timetable.longest_turn(routes.preceding[one], other) >= timetable.turn[routes.aircraft[one]]
            and timetable.longest_turn(routes.preceding[other], one) >= timetable.turn[routes.aircraft[other]]
        )
