"""Forward checking: which GTAs each course can still get. An empty domain is an open post, not a failure."""

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedInts, compiled

from .posts import NONE, Posts
from .roster import Roster


@compiled
class CourseDomains:
    """Only `courses` take part. The domain of one is the first `size` of its `pairs`, as a sparse set."""

    posts: Posts
    roster: Roster
    courses: IntList
    seats: TrailedInts
    size: TrailedInts
    pairs: Ints
    place: Ints
    work: int

    def __init__(self, roster: Roster, trail: Trail) -> None:
        self.posts, self.roster, self.courses, self.work = roster.posts, roster, IntList(), 0
        self.seats, self.size = trail.ints(len(self.posts.load)), trail.ints(len(self.posts.load))
        self.pairs, self.place = np.arange(len(self.posts.pair_gta)), np.arange(len(self.posts.pair_gta))

    def add_seat(self, course: int) -> None:
        if self.seats[course] == 0:
            self.courses.append(course)
        self.seats[course] += 1

    def fill(self) -> None:
        """Once all seats are added. It starts from the pairs' own order, so that earlier searches leave no trace."""
        posts = self.posts
        for index in range(self.courses.size):
            course = self.courses[index]
            first, beyond = posts.first_pair[course], posts.first_pair[course + 1]
            inside, outside = first, beyond
            for pair in range(first, beyond):
                if self.roster.fits(course, posts.pair_gta[pair]):
                    self.pairs[inside], self.place[pair] = pair, inside
                    inside += 1
                else:
                    outside -= 1
                    self.place[pair] = outside
            self.size[course] = inside - first
            self.work += 30 + 12 * (beyond - first)

    def pair(self, course: int, index: int) -> int:
        return int(self.pairs[self.posts.first_pair[course] + index])

    def remove(self, pair: int) -> None:
        course = self.posts.pair_course[pair]
        self.size[course] -= 1
        place, last = self.place[pair], self.posts.first_pair[course] + self.size[course]
        self.pairs[place], self.pairs[last] = self.pairs[last], pair
        self.place[self.pairs[place]], self.place[pair] = place, last

    def assign(self, pair: int) -> None:
        posts, course, gta = self.posts, self.posts.pair_course[pair], self.posts.pair_gta[pair]
        self.roster.give(self.roster.open_post(course), gta)
        self.seats[course] -= 1
        if self.seats[course] == 0:
            self.size[course] = 0
        for index in range(posts.first_offer[gta], posts.first_offer[gta + 1]):
            self.revise(posts.offers[index])
        self.work += 100 + 4 * (posts.first_offer[gta + 1] - posts.first_offer[gta])
        bundle = posts.bundle[course]
        if bundle != NONE:
            for index in range(posts.first_bundled[bundle], posts.first_bundled[bundle + 1]):
                for other in range(posts.first_pair[posts.bundled[index]], posts.first_pair[posts.bundled[index] + 1]):
                    self.revise(other)

    def revise(self, pair: int) -> None:
        if self.has(pair) and not self.roster.fits(self.posts.pair_course[pair], self.posts.pair_gta[pair]):
            self.remove(pair)

    def has(self, pair: int) -> bool:
        course = self.posts.pair_course[pair]
        return bool(self.place[pair] < self.posts.first_pair[course] + self.size[course])

    def count_courses_of(self, gta: int) -> int:
        count = 0
        for index in range(self.posts.first_offer[gta], self.posts.first_offer[gta + 1]):
            count += self.has(self.posts.offers[index])
        self.work += 2 * (self.posts.first_offer[gta + 1] - self.posts.first_offer[gta])
        return count
