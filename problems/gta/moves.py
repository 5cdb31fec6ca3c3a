"""Local moves: a post's choices are the GTAs who could take it alone."""

from salsa.kernel import IntList, IntSet, Trail, compiled
from salsa.plugin import NOTHING, Solution

from .posts import NONE, Posts
from .roster import Roster


@compiled
class PostMoves:
    """A move changes the conflicts only of the posts of two GTAs and of one bundle, so only these are counted anew."""

    posts: Posts
    roster: Roster
    troubled: IntSet
    work: int

    def __init__(self, posts: Posts) -> None:
        self.posts, self.roster = posts, Roster(posts, Trail())
        self.troubled, self.work = IntSet(len(posts.course_of)), 0

    def choices(self, variable: int) -> int:
        """A course cannot fill more posts than it has candidates."""
        course = self.posts.course_of[variable]
        candidates = int(self.posts.first_pair[course + 1] - self.posts.first_pair[course])
        return candidates if variable - self.posts.first_post[course] < candidates else 0

    def gta(self, post: int, choice: int) -> int:
        return int(self.posts.pair_gta[self.posts.first_pair[self.posts.course_of[post]] + choice])

    def conflicts(self, variable: int, choice: int) -> int:
        return self.conflicts_with(variable, self.gta(variable, choice))

    def conflicts_with(self, post: int, gta: int) -> int:
        course = self.posts.course_of[post]
        added = 0.0 if self.roster.holder[post] == gta else self.posts.load[course]
        self.work += 34
        return self.roster.clashes(course, gta, post) + int(added > self.roster.spare[gta])

    def move(self, variable: int, choice: int) -> None:
        posts, roster, former = self.posts, self.roster, self.roster.holder[variable]
        if (NONE if choice == NOTHING else self.gta(variable, choice)) == former:
            return
        roster.vacate(variable)
        self.troubled.include(variable, False)
        if choice != NOTHING:
            roster.give(variable, self.gta(variable, choice))
        self.recount_posts_of(former)
        self.recount_posts_of(roster.holder[variable])
        bundle = posts.bundle[posts.course_of[variable]]
        if bundle != NONE:
            for index in range(posts.first_bundled[bundle], posts.first_bundled[bundle + 1]):
                for post in range(posts.first_post[posts.bundled[index]], posts.first_post[posts.bundled[index] + 1]):
                    if roster.holder[post] != NONE:
                        self.troubled.include(post, self.conflicts_with(post, roster.holder[post]) > 0)

    def recount_posts_of(self, gta: int) -> None:
        post = NONE if gta == NONE else self.roster.first_held[gta]
        while post != NONE:
            self.troubled.include(post, self.conflicts_with(post, gta) > 0)
            post = self.roster.next_held[post]

    def choice_in(self, solution: Solution, variable: int) -> int:
        for choice in range(self.choices(variable)):
            if self.gta(variable, choice) == solution.values[variable]:
                return choice
        return NOTHING

    def bound(self) -> float:
        total = 0.0
        for post in range(len(self.posts.course_of)):
            best = 0.0
            for choice in range(self.choices(post)):
                best = max(best, self.posts.worth(post, self.gta(post, choice)))
            total += best
        self.work += 2 * len(self.posts.pair_gta)
        return total

    def settled(self, post: int) -> int:
        return NONE if self.troubled.has(post) else self.roster.holder[post]

    def score(self) -> float:
        total = 0.0
        for post in range(len(self.posts.course_of)):
            total += self.posts.worth(post, self.settled(post))
        self.work += 3 * len(self.posts.course_of)
        return total

    def store(self, values: IntList) -> None:
        for post in range(len(self.posts.course_of)):
            values.append(self.settled(post))
