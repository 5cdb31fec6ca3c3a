"""Which course to staff next, and with whom (Guddeti and Choueiry 2.1)."""

import numpy as np

from salsa.kernel import Floats, compiled
from salsa.plugin import NOTHING, Choice, Heuristic, Solution

from .domains import CourseDomains
from .instance import HIGHEST_PREFERENCE
from .least_loads import LeastLoads
from .posts import Posts

VARIABLES = (
    Heuristic("min_size", "the course with the fewest GTAs left"),
    Heuristic(
        "size_by_degree", "the fewest GTAs for each undecided course that it overlaps, or shares a bundle or group with"
    ),
    Heuristic("static_size", "min_size, as measured before the first decision"),
    Heuristic("static_size_by_degree", "size_by_degree, as measured before the first decision"),
    Heuristic("lightest", "the smallest load, which fills the most posts when GTAs are short"),
    Heuristic("heaviest", "the largest load, which packs best"),
)
MIN_SIZE, SIZE_BY_DEGREE, STATIC_SIZE, STATIC_SIZE_BY_DEGREE, LIGHTEST, HEAVIEST = range(6)

VALUES = (
    Heuristic("preference", "the GTA who likes the course most"),
    Heuristic("occurrence", "the GTA whom the fewest other courses can still get"),
    Heuristic("tightest", "the GTA whose capacity it fills best"),
    Heuristic("follow", "a GTA who has the course in the best solution, or in POOL's other parent; then by preference"),
)
PREFERENCE, OCCURRENCE, TIGHTEST, FOLLOW = range(4)

# Breaks ties between loads in favour of the smaller domain, and keeps ratios of them finite.
SLIGHTLY = 1e-3


@compiled
class Orderings:
    posts: Posts
    domains: CourseDomains
    measures: Floats
    frozen: bool
    guide: Solution

    def __init__(self, domains: CourseDomains) -> None:
        self.posts, self.domains = domains.posts, domains
        self.measures, self.frozen = np.zeros(len(self.posts.load)), False
        self.guide = Solution()

    def freeze(self, rule: int) -> None:
        """A static rule measures once, before the first decision."""
        if not self.frozen and STATIC_SIZE <= rule <= STATIC_SIZE_BY_DEGREE:
            self.frozen = True
            for index in range(self.domains.courses.size):
                course = self.domains.courses[index]
                if self.domains.size[course] > 0:
                    self.measures[course] = self.measure(course, rule)

    def old_pair(self) -> int:
        """The lightest pair of the old plan that is still possible, or NOTHING."""
        posts, best = self.posts, NOTHING
        for pair in posts.old_pairs:
            load = posts.load[posts.pair_course[pair]]
            if self.domains.has(pair) and (best == NOTHING or load < posts.load[posts.pair_course[best]]):
                best = pair
        self.domains.work += 3 * len(posts.old_pairs)
        return best

    def offer_for_least_loads(self, least_loads: LeastLoads, values: Choice) -> None:
        posts = self.posts
        for index in range(least_loads.pairs.size):
            pair = least_loads.pairs[index]
            course, gta = posts.pair_course[pair], posts.pair_gta[pair]
            if values.heuristic == OCCURRENCE:
                values.offer_cost(pair, float(least_loads.takers[course]))
            elif values.heuristic == TIGHTEST:
                values.offer(pair, least_loads.fit(pair))
            else:
                is_followed = values.heuristic == FOLLOW and self.is_in_guide(course, gta)
                values.offer(pair, posts.pair_level[pair] + HIGHEST_PREFERENCE * is_followed)

    def offer_courses(self, variables: Choice) -> None:
        domains, rule = self.domains, variables.heuristic
        for index in range(domains.courses.size):
            course = domains.courses[index]
            if domains.size[course] > 0:
                if not self.frozen:
                    self.measures[course] = self.measure(course, rule)
                variables.offer_cost(course, self.measures[course])
        domains.work += 30 + 9 * domains.courses.size

    def measure(self, course: int, rule: int) -> float:
        domains, size = self.domains, float(self.domains.size[course])
        if rule >= LIGHTEST:
            load = self.posts.load[course] + SLIGHTLY
            return float((load if rule == LIGHTEST else 1 / load) * (1 + SLIGHTLY * size))
        if rule in (MIN_SIZE, STATIC_SIZE):
            return size
        degree = 0
        for index in range(domains.courses.size):
            other = domains.courses[index]
            degree += self.posts.is_tied[course, other] and domains.size[other] > 0
        domains.work += domains.courses.size
        return size / degree

    def offer_pairs(self, course: int, values: Choice) -> None:
        posts, domains = self.posts, self.domains
        for index in range(domains.size[course]):
            pair = domains.pair(course, index)
            gta = posts.pair_gta[pair]
            if values.heuristic == PREFERENCE:
                values.offer(pair, posts.pair_level[pair])
            elif values.heuristic == FOLLOW:
                values.offer(pair, posts.pair_level[pair] + HIGHEST_PREFERENCE * self.is_in_guide(course, gta))
            elif values.heuristic == OCCURRENCE:
                values.offer_cost(pair, float(domains.count_courses_of(gta)))
            else:
                values.offer(pair, (posts.load[course] + SLIGHTLY) / (domains.roster.spare[gta] + SLIGHTLY))
        domains.work += 10 * domains.size[course]

    def is_in_guide(self, course: int, gta: int) -> bool:
        for post in range(self.posts.first_post[course], self.posts.first_post[course + 1]):
            if self.guide.exists() and self.guide.values[post] == gta:
                return True
        return False
