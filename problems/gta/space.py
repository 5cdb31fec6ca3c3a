"""Branch and bound toward the longest assignment: this GTA takes the course, or does not."""

from salsa.kernel import compiled
from salsa.plugin import NOTHING, SOLVED, Choice, Fragment, Solution, TrailedSpace

from .bound import Bound
from .domains import CourseDomains
from .least_loads import LeastLoads
from .orderings import Orderings
from .posts import NONE, Department, Posts
from .roster import Roster


@compiled
class PostSpace(TrailedSpace):
    posts: Posts
    roster: Roster
    domains: CourseDomains
    relaxation: Bound
    orderings: Orderings
    least_loads: LeastLoads
    is_whole: bool

    def __init__(self, department: Department) -> None:
        super().__init__()
        self.posts = department.posts
        self.roster = Roster(self.posts, self.trail)
        self.domains = CourseDomains(self.roster, self.trail)
        self.relaxation, self.orderings = Bound(self.domains), Orderings(self.domains)
        self.least_loads, self.is_whole = LeastLoads(self.domains), True

    def reset(self) -> bool:
        self.rewind()
        self.begin(True)
        for post in range(len(self.posts.course_of)):
            if self.posts.pin[post] == NONE:
                self.domains.add_seat(self.posts.course_of[post])
            else:
                self.roster.give(post, self.posts.pin[post])
        for gta in range(len(self.posts.capacity)):
            self.least_loads.watch(gta)
        self.domains.fill()
        return not self.posts.is_hopeless and self.least_loads.propagate()

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.resume(solution)
        self.begin(False)
        for index in range(fragment.items.size):
            post = fragment.items[index]
            if self.posts.pin[post] == NONE:
                if self.posts.has_min_load and self.roster.holder[post] != NONE:
                    self.least_loads.watch(self.roster.holder[post])
                self.roster.vacate(post)
                self.domains.add_seat(self.posts.course_of[post])
        self.domains.fill()
        return self.least_loads.propagate()

    def lay_down(self, solution: Solution) -> None:
        for post in range(solution.values.size):
            if solution.values[post] != NONE:
                self.roster.give(post, solution.values[post])
        self.work += 10 * solution.values.size

    def prefer_solution(self, solution: Solution) -> None:
        self.orderings.guide.copy_from(solution)

    def begin(self, is_whole: bool) -> None:
        self.domains.courses.clear()
        self.least_loads.watched.clear()
        self.orderings.frozen, self.is_whole = False, is_whole

    def choose(self, variables: Choice, values: Choice) -> int:
        """First what an old plan has, unless the term draws; then a GTA who has too little; then any course."""
        self.orderings.freeze(variables.heuristic)
        if self.is_whole and not (variables.is_random or values.is_random):
            pair = self.orderings.old_pair()
            if pair != NOTHING:
                variables.closeness = 1.0
                return pair
        if self.least_loads.choose(variables):
            self.orderings.offer_for_least_loads(self.least_loads, values)
        else:
            self.orderings.offer_courses(variables)
            course = variables.pick()
            self.work += self.domains.work
            self.domains.work = 0
            if course == NOTHING:
                return SOLVED
            self.orderings.offer_pairs(course, values)
        pair = values.pick()
        variables.closeness = values.closeness
        return pair

    def post(self, decision: int) -> bool:
        self.domains.assign(decision)
        return self.propagate()

    def refute(self, decision: int) -> bool:
        self.domains.remove(decision)
        return self.propagate()

    def propagate(self) -> bool:
        if not self.posts.has_min_load:
            return True
        is_consistent = self.least_loads.propagate()
        self.work += self.domains.work
        self.domains.work = 0
        return is_consistent

    def bound(self) -> float:
        return self.roster.total[0] + self.relaxation.compute()

    def score(self) -> float:
        return self.roster.total[0]
