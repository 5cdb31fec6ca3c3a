"""Local moves: a post's choices are the GTAs who could take it alone, or only its pin."""

import math

import numpy as np

from salsa.kernel import Floats, IntList, IntSet, Trail, compiled
from salsa.plugin import NOTHING, Solution

from .posts import NONE, Posts
from .roster import Roster


@compiled
class PostMoves:
    """A move changes the conflicts only of the posts of two GTAs and of one bundle, so only these are counted anew."""

    posts: Posts
    roster: Roster
    troubled: IntSet
    loads: Floats
    work: int

    def __init__(self, posts: Posts) -> None:
        self.posts, self.roster = posts, Roster(posts, Trail())
        self.troubled, self.work = IntSet(len(posts.course_of)), 0
        self.loads = np.zeros(len(posts.capacity))

    def choices(self, variable: int) -> int:
        """A course cannot fill more posts than it has candidates."""
        if self.posts.pin[variable] != NONE:
            return 1
        course = self.posts.course_of[variable]
        candidates = int(self.posts.first_pair[course + 1] - self.posts.first_pair[course])
        return candidates if variable - self.posts.first_post[course] < candidates else 0

    def gta(self, post: int, choice: int) -> int:
        if self.posts.pin[post] != NONE:
            return int(self.posts.pin[post])
        return int(self.posts.pair_gta[self.posts.first_pair[self.posts.course_of[post]] + choice])

    def conflicts(self, variable: int, choice: int) -> int:
        """Among GTAs with as many conflicts, one who needs the post for the least load counts as better."""
        posts, gta = self.posts, self.gta(variable, choice)
        count = self.conflicts_with(variable, gta)
        if not posts.has_min_load:
            return count
        own = posts.load[posts.course_of[variable]] if self.roster.holder[variable] == gta else 0.0
        return 2 * count + int(self.roster.load_of(gta) - own >= posts.min_load[gta])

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
        total = -math.inf if self.posts.is_hopeless else 0.0
        for post in range(len(self.posts.course_of)):
            best = 0.0
            for choice in range(self.choices(post)):
                best = max(best, self.posts.worth(post, self.gta(post, choice)))
            total += best
        self.work += 2 * len(self.posts.pair_gta)
        return total

    def settled(self, post: int) -> int:
        """Pins agree with each other, so they can stay where the posts in conflict with them go."""
        return NONE if self.troubled.has(post) and self.posts.pin[post] == NONE else self.roster.holder[post]

    def score(self) -> float:
        posts, total, is_valid = self.posts, 0.0, not self.posts.is_hopeless
        self.loads[:] = 0.0
        for post in range(len(posts.course_of)):
            gta = self.settled(post)
            total += posts.worth(post, gta)
            is_valid &= posts.pin[post] == NONE or posts.pin[post] == gta
            if gta != NONE:
                self.loads[gta] += posts.load[posts.course_of[post]]
        for gta in range(len(self.loads)):
            is_valid &= self.loads[gta] >= posts.min_load[gta]
        self.work += 3 * len(posts.course_of)
        return total if is_valid else -math.inf

    def store(self, values: IntList) -> None:
        for post in range(len(self.posts.course_of)):
            values.append(self.settled(post))
