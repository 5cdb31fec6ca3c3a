"""Each GTA's `min_load`: its propagation, and the decisions that come first while a GTA is short of it."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, Ints, IntSet, compiled
from salsa.plugin import NOTHING, Choice

from .domains import CourseDomains
from .instance import LEEWAY
from .posts import Posts


@compiled
class LeastLoads:
    """Only the `watched` GTAs can be short. `propagate` computes all else anew, so nothing is on the trail.

    `slack` is the load of the seats that the `short` GTAs can get, less what they lack together. `takers` counts
    these GTAs for each `wanted` course, and its `demand` is what they lack, spread over each one's `options`.
    A GTA who has often got too little has a higher `priority` in later searches that draw (Boussemart and others).
    """

    posts: Posts
    domains: CourseDomains
    watched: IntSet
    short: IntList
    lack: Floats
    wanted: IntSet
    takers: Ints
    options: Ints
    demand: Floats
    slack: float
    failures: Floats
    priority: Floats
    pairs: IntList

    def __init__(self, domains: CourseDomains) -> None:
        self.posts, self.domains = domains.posts, domains
        gtas, courses = len(self.posts.capacity), len(self.posts.load)
        self.watched, self.short, self.lack = IntSet(gtas), IntList(), np.zeros(gtas)
        self.wanted, self.takers = IntSet(courses), np.zeros(courses, np.int64)
        self.slack, self.pairs = 0.0, IntList()
        self.options, self.demand = np.zeros(gtas, np.int64), np.zeros(courses)
        self.failures, self.priority = np.ones((2, gtas))

    def watch(self, gta: int) -> None:
        self.watched.include(gta, self.posts.min_load[gta] > 0)
        self.priority[gta] = self.failures[gta]

    def propagate(self) -> bool:
        """False if some GTA cannot get enough."""
        has_pruned = self.watched.size > 0
        while has_pruned:
            if not self.survey():
                return False
            has_pruned = False
            for index in range(self.short.size):
                has_pruned |= self.prune(self.short[index])
        return True

    def survey(self) -> bool:
        posts, domains, supply, lack = self.posts, self.domains, 0.0, 0.0
        self.short.clear()
        self.wanted.clear()
        for index in range(self.watched.size):
            gta = self.watched[index]
            self.lack[gta] = posts.min_load[gta] - domains.roster.load_of(gta)
            if self.lack[gta] > 0:
                self.short.append(gta)
                lack += self.lack[gta]
                if self.count_as_taker(gta) < self.lack[gta]:
                    self.failures[gta] += 1
                    return False
        for index in range(self.wanted.size):
            course = self.wanted[index]
            supply += posts.load[course] * min(domains.seats[course], self.takers[course])
        self.slack = supply * (1 + LEEWAY) - lack
        domains.work += 8 * self.watched.size + 3 * self.wanted.size
        return self.slack >= 0

    def count_as_taker(self, gta: int) -> float:
        """Gives the load of all the courses that the GTA can still get."""
        self.collect(gta)
        total, self.options[gta] = 0.0, self.pairs.size
        for index in range(self.pairs.size):
            course = self.posts.pair_course[self.pairs[index]]
            if not self.wanted.has(course):
                self.wanted.include(course, True)
                self.takers[course], self.demand[course] = 0, 0.0
            self.takers[course] += 1
            self.demand[course] += self.lack[gta] / self.pairs.size
            total += self.posts.load[course]
        return total

    def collect(self, gta: int) -> None:
        """`pairs` gets those that would add to the GTA's load."""
        posts = self.posts
        self.pairs.clear()
        for index in range(posts.first_offer[gta], posts.first_offer[gta + 1]):
            if self.domains.has(posts.offers[index]) and self.load(posts.offers[index]) > 0:
                self.pairs.append(posts.offers[index])
        self.domains.work += 3 * (posts.first_offer[gta + 1] - posts.first_offer[gta]) + 5 * self.pairs.size

    def load(self, pair: int) -> float:
        return float(self.posts.load[self.posts.pair_course[pair]])

    def prune(self, gta: int) -> bool:
        """Removes the courses with which the GTA would end with too little or too much. True if there were any."""
        most = min(self.domains.roster.spare[gta] + LEEWAY, self.lack[gta] + self.slack)
        lightest, has_pruned = math.inf, False
        self.collect(gta)
        for index in range(self.pairs.size):
            lightest = min(lightest, self.load(self.pairs[index]))
        for index in range(self.pairs.size):
            pair = self.pairs[index]
            if not self.has_support(pair, self.lack[gta] - self.load(pair), most - self.load(pair), lightest):
                self.domains.remove(pair)
                has_pruned = True
        return has_pruned

    def has_support(self, pair: int, least: float, most: float, lightest: float) -> bool:
        """Whether other `pairs` might add a load between these two. It looks one course ahead."""
        if least <= 0:
            return most >= 0
        for index in range(self.pairs.size):
            other, load = self.pairs[index], self.load(self.pairs[index])
            self.domains.work += 3
            is_in_reach = load <= most and (load >= least or load + lightest <= most)
            if is_in_reach and self.posts.compatible[self.posts.pair_course[pair], self.posts.pair_course[other]]:
                return True
        return False

    def choose(self, variables: Choice) -> bool:
        """Fills `pairs` for the short GTA with the fewest courses, or for a course that one of them must get and
        that has yet fewer takers. False if no GTA is short.
        """
        if self.watched.size == 0:
            return False
        self.survey()
        posts, gtas = self.posts, len(self.lack)
        for index in range(self.short.size):
            gta = self.short[index]
            variables.offer_cost(gta, self.options[gta] / (self.priority[gta] if variables.is_random else 1.0))
        for index in range(self.wanted.size):
            if posts.load[self.wanted[index]] > self.slack:
                variables.offer_cost(gtas + self.wanted[index], float(self.takers[self.wanted[index]]))
        chosen = variables.pick()
        if chosen >= gtas:
            self.collect_takers(chosen - gtas)
        elif chosen != NOTHING:
            self.collect(chosen)
        return chosen != NOTHING

    def collect_takers(self, course: int) -> None:
        self.pairs.clear()
        for pair in range(self.posts.first_pair[course], self.posts.first_pair[course + 1]):
            gta = self.posts.pair_gta[pair]
            if self.domains.has(pair) and self.watched.has(gta) and self.lack[gta] > 0:
                self.pairs.append(pair)

    def fit(self, pair: int) -> float:
        """High for a course that gives the GTA much of what is lacking and no more, and that others need little."""
        load, lack = self.load(pair), self.lack[self.posts.pair_gta[pair]]
        course = self.posts.pair_course[pair]
        return float(min(load, lack * lack / load) * self.domains.seats[course] / self.demand[course])
