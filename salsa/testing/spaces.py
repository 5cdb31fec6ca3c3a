"""Random descents through a space. It runs as Python here, so a fault has a traceback and a wrong index is caught."""

import math
import random
from typing import NamedTuple

from salsa.kernel import IntList, Stream
from salsa.kernel.jit import obstacle
from salsa.plugin import BUSY, DEAD_END, GIVE_UP, SOLVED, Choice, Fragment, Instance, Model, Solution
from salsa.plugin.guard import guarded
from salsa.testing.verdict import Violation, accepted, close, require, within

DIVES = 3
MOST_CALLS = 20_000
MOST_WALKED = 2000
DEEPEST_DETOUR = 6
REFUTED_SHARE = 0.15


class Found(NamedTuple):
    values: list[int]
    score: float


class View(NamedTuple):
    """All that can be seen of a state from outside."""

    bound: float
    decision: int


class _StrictChoice(Choice):
    def offer(self, candidate: int, score: float) -> None:
        measure = -score if self.has_costs else score
        require(candidate >= 0, f"the candidate {candidate} is negative")
        require(
            measure >= 0, f"it offers the measure {measure}, not one from 0 up; where less is better, use `offer_cost`"
        )
        super().offer(candidate, score)


class Diver:
    def __init__(self, instance: Instance, model: Model, variable: int, value: int, seed: int) -> None:
        space = model.space(instance.data)
        require(not obstacle(space), f"it runs as Python: {obstacle(space)}")
        self.instance, self.space, self.heuristics = instance, guarded(space), (variable, value)
        self.is_steady = model.variables[variable].steady and model.values[value].steady
        self.rng, self.found, self.root_bound = random.Random(seed), list[Found](), math.inf
        self.decisions: list[int] = []

    def explore(self) -> list[int]:
        """Gives all that the space has chosen, which must depend on the seed alone."""
        for _ in range(DIVES):
            self.dive_from_root()
        self.refute_all()
        return self.decisions

    def dive_from_root(self) -> None:
        if self.space.reset():
            self.root_bound = min(self.root_bound, self.space.bound())
            self.dive()
        else:
            self.root_bound = -math.inf

    def dive_in(self, solution: Solution, fragment: Fragment) -> bool:
        if is_loaded := self.space.load(solution, fragment):
            self.dive()
        return is_loaded

    def refute_all(self) -> None:
        is_alive = self.space.reset()
        for step in range(MOST_CALLS):
            if not is_alive or (decision := self.look(step).decision) < 0:
                return
            is_alive = self.space.refute(decision)
        raise Violation(f"{MOST_CALLS:,} refutations in a row lead to no end; does `refute` rule its decision out?")

    def walk(self) -> bool:
        """Through the whole tree, without pruning by bounds. False if it is too large for that."""
        space, path = self.space, list[tuple[int, float]]()
        is_alive, least_bound = space.reset(), math.inf
        for step in range(MOST_WALKED):
            view = self.look(step) if is_alive else View(-math.inf, DEAD_END)
            least_bound = min(least_bound, view.bound)
            if view.decision == SOLVED:
                self.reach_leaf(least_bound)
            if view.decision >= 0:
                path.append((view.decision, least_bound))
                space.save()
                is_alive = space.post(view.decision)
            elif path:
                decision, least_bound = path.pop()
                space.restore()
                is_alive = space.refute(decision)
            else:
                return True
        return False

    def dive(self) -> None:
        """Down to one leaf. At each node a detour must leave no trace, and the leaf must respect all bounds."""
        space, least_bound = self.space, math.inf
        for depth in range(MOST_CALLS):
            least_bound = min(least_bound, space.bound())
            view = self.look(depth)
            if view.decision >= 0:
                view, is_consistent = self.look_after_detour(view, depth)
            if view.decision == SOLVED:
                self.reach_leaf(min(least_bound, view.bound))
            if view.decision < 0:
                return
            space.save()
            is_posted = space.post(view.decision)
            require(is_consistent in (None, is_posted), f"after `restore`, `post({view.decision})` ends otherwise")
            if not is_posted or self.rng.random() < REFUTED_SHARE:
                space.restore()
                if not space.refute(view.decision):
                    return
        raise Violation(f"{MOST_CALLS:,} decisions lead to no leaf; do `post` and `refute` take effect?")

    def look_after_detour(self, before: View, seed: int) -> tuple[View, bool | None]:
        """Also whether the decision could be posted, if that may not change."""
        is_consistent, after = self.detour(before.decision), self.look(seed)
        if not self.is_steady:
            return after, None
        for what, was, now in (("choice", before.decision, after.decision), ("bound", before.bound, after.bound)):
            require(
                now == was or (what == "bound" and close(now, was)), f"after `restore` the {what} is {now}, not {was}"
            )
        return after, is_consistent

    def look(self, seed: int) -> View:
        """Equal seeds give equal noise."""
        variables, values = (_StrictChoice(index, Stream(seed, "noise")) for index in self.heuristics)
        for _ in range(MOST_CALLS):
            if (decision := self.space.choose(variables, values)) != BUSY:
                require(decision != GIVE_UP, "`choose` gives up; check an instance that it can finish")
                require(decision >= SOLVED, f"`choose` gives {decision}")
                self.decisions.append(decision)
                return View(-math.inf if decision == DEAD_END else self.space.bound(), decision)
        raise Violation(f"`choose` is still BUSY after {MOST_CALLS:,} calls")

    def detour(self, decision: int) -> bool:
        """Go some way down and come back. Gives whether the decision could be posted."""
        space, saves = self.space, 1
        space.save()
        is_consistent = is_alive = space.post(decision)
        for _ in range(self.rng.randint(0, DEEPEST_DETOUR)):
            if is_alive and (deeper := self.look(self.rng.getrandbits(30)).decision) >= 0:
                space.save()
                saves += 1
                if not (is_alive := space.post(deeper)) or self.rng.random() < 0.5:
                    space.restore()
                    saves -= 1
                    is_alive = space.refute(deeper)
            else:
                break
        for _ in range(saves):
            space.restore()
        return is_consistent

    def reach_leaf(self, least_bound: float) -> None:
        score, values = self.space.score(), IntList()
        self.space.store(values)
        if score >= self.instance.problem.least_legal_score(self.instance.data):
            accepted(self.instance, values.to_list(), score)
            require(within(score, least_bound), f"a solution scores {score}, but a bound on the way was {least_bound}")
            self.found.append(Found(values.to_list(), score))
