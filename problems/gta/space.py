"""Branch and bound toward the longest assignment: this GTA takes the course, or does not."""

from salsa.kernel import IntList, compiled
from salsa.plugin import NOTHING, SOLVED, Choice, Fragment, Solution, TrailedSpace

from .bound import Bound
from .domains import CourseDomains
from .orderings import Orderings
from .posts import NONE, Department, Posts
from .roster import Roster


@compiled
class PostSpace(TrailedSpace):
    """Under the first save lies a whole solution, so that a step which is not accepted costs no reloading."""

    posts: Posts
    roster: Roster
    domains: CourseDomains
    relaxation: Bound
    orderings: Orderings
    loaded_stamp: int

    def __init__(self, department: Department) -> None:
        super().__init__()
        self.posts = department.posts
        self.roster = Roster(self.posts, self.trail)
        self.domains = CourseDomains(self.roster, self.trail)
        self.relaxation, self.orderings = Bound(self.domains), Orderings(self.domains)
        self.loaded_stamp = 0

    def reset(self) -> bool:
        self.begin()
        for post in range(len(self.posts.course_of)):
            self.roster.vacate(post)
            self.domains.add_seat(self.posts.course_of[post])
        self.roster.total[0] = 0.0
        self.domains.fill()
        return True

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        if solution.stamp != self.loaded_stamp:
            self.lay_down(solution)
        self.begin()
        for index in range(fragment.items.size):
            self.roster.vacate(fragment.items[index])
            self.domains.add_seat(self.posts.course_of[fragment.items[index]])
        self.domains.fill()
        return True

    def lay_down(self, solution: Solution) -> None:
        roster, total = self.roster, 0.0
        self.trail.restore_all()
        for post in range(solution.values.size):
            gta = solution.values[post]
            total += self.posts.worth(post, gta)
            if gta != roster.holder[post]:
                roster.vacate(post)
                if gta != NONE:
                    roster.give(post, gta)
        roster.total[0], self.loaded_stamp = total, solution.stamp
        self.work += 5 * solution.values.size

    def begin(self) -> None:
        self.rewind()
        self.domains.courses.clear()
        self.orderings.frozen = False

    def choose(self, variables: Choice, values: Choice) -> int:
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
        return True

    def refute(self, decision: int) -> bool:
        self.domains.remove(decision)
        return True

    def bound(self) -> float:
        return self.roster.total[0] + self.relaxation.compute()

    def score(self) -> float:
        return self.roster.total[0]

    def store(self, values: IntList) -> None:
        for post in range(len(self.posts.course_of)):
            values.append(self.roster.holder[post])
        self.work += 2 * values.size
