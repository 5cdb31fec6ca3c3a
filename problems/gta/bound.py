"""How many more posts can be filled, and how well."""

import numpy as np

from salsa.kernel import Floats, IntList, IntSet, compiled

from .domains import CourseDomains
from .posts import Posts


@compiled
class Bound:
    """The count is the least of three: the seats that have a GTA left, what each GTA could take of the lightest
    course open to them, and how many of the lightest seats fit into all the capacity that is of any use.
    """

    posts: Posts
    domains: CourseDomains
    gtas: IntSet
    lightest: Floats
    demand: Floats
    load: Floats
    best_gain: Floats
    seats: IntList

    def __init__(self, domains: CourseDomains) -> None:
        self.posts, self.domains, gtas = domains.posts, domains, len(domains.posts.capacity)
        self.gtas, self.seats = IntSet(gtas), IntList()
        self.lightest, self.demand = np.zeros((2, gtas))
        self.load, self.best_gain = self.posts.load[self.posts.course_of], np.zeros(len(self.posts.course_of))

    def compute(self) -> float:
        """What the open seats can add to the score."""
        seats = self.seats
        self.survey()
        count = self.count_fitting()
        if count < seats.size:
            seats.sort_by(self.best_gain)
        total = count * self.posts.reward
        for index in range(seats.size - count, seats.size):
            total += self.best_gain[seats[index]]
        self.domains.work += 25 * seats.size
        return total

    def survey(self) -> None:
        """`seats` gets a post of its course for each seat that might be filled. An old pair counts for only one."""
        posts, domains = self.posts, self.domains
        self.gtas.clear()
        self.seats.clear()
        for index in range(domains.courses.size):
            course, best, best_old, old = domains.courses[index], 0.0, 0.0, 0
            for position in range(domains.size[course]):
                pair = domains.pair(course, position)
                gta = posts.pair_gta[pair]
                if posts.is_old[pair]:
                    best_old, old = max(best_old, posts.pair_gain[pair]), old + 1
                else:
                    best = max(best, posts.pair_gain[pair])
                if not self.gtas.has(gta):
                    self.gtas.include(gta, True)
                    self.lightest[gta], self.demand[gta] = posts.load[course], 0.0
                self.lightest[gta] = min(self.lightest[gta], posts.load[course])
                self.demand[gta] += posts.load[course]
            for seat in range(min(domains.seats[course], domains.size[course])):
                self.seats.append(posts.first_post[course] + seat)
                self.best_gain[posts.first_post[course] + seat] = max(best, best_old) if seat < old else best
            domains.work += 6 + 7 * domains.size[course]

    def count_fitting(self) -> int:
        seats, load, room, most, needed = self.seats, self.load, 1e-9, 0.0, 0.0
        for index in range(self.gtas.size):
            gta = self.gtas[index]
            usable = min(self.domains.roster.spare[gta], self.demand[gta])
            room += usable
            most += np.floor(usable / self.lightest[gta] + 1e-9) if self.lightest[gta] > 0 else seats.size
        for index in range(seats.size):
            needed += load[seats[index]]
        count = seats.size
        if needed > room:
            seats.sort_by(load)
            while needed > room:
                count -= 1
                needed -= load[seats[count]]
        return int(min(count, most))
