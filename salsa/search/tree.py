"""Depth-first branch and bound with limited discrepancies: the one tree search behind DFS, LDS and FORALL."""

import math
from typing import Any

from salsa.kernel import IntList, compiled
from salsa.kernel.routine import Routine
from salsa.plugin import BUSY, GIVE_UP, SOLVED, Choice, Solution, Space
from salsa.plugin.space import OptionalMethods
from salsa.search.history import History
from salsa.search.parts import Neighbourhood
from salsa.search.worker import NEVER, Worker

CLOSED = -1


@compiled
class Hooks:
    """For each optional method, the object to call it on: the space, or a stand-in if the space lacks it."""

    bounded: OptionalMethods
    guided: OptionalMethods
    keeper: OptionalMethods
    storer: OptionalMethods
    hears_score: bool

    def __init__(self, space: Any) -> None:
        stand_in, names = OptionalMethods(), ("must_beat", "prefer_solution", "keep_step", "store_step")
        self.bounded, self.guided, self.keeper, self.storer = (space if hasattr(space, n) else stand_in for n in names)
        self.hears_score = self.bounded is space


@compiled
class Tree:
    """Each node posts a decision, and on backtracking refutes it if the limits allow.

    The path holds, for each posted decision, the discrepancies that its refutation would bring the path to,
    or CLOSED. Unless its owner sets limits, the search is complete. If it `counts`, it uses no bound.
    If it `visits`, it calls `visit` at each solution that it adopts; or, if it counts, with each stored in `leaf`.
    """

    space: Space
    hooks: Hooks
    guide: Solution
    hears_news: bool
    exhaustive: bool
    node_work: int
    variables: Choice
    values: Choice
    worker: Worker
    neighbourhood: Neighbourhood
    history: History
    visit: Routine
    visits: bool
    counts: bool
    leaves: int
    leaf: IntList
    leaf_score: float
    has_counted: bool

    backtrack_budget: int
    discrepancy_limit: int
    least_closeness: float

    decisions: IntList
    refutation_costs: IntList
    discrepancies: int
    to_beat: float
    ceiling: float
    at_root: bool
    complete: bool

    def __init__(
        self,
        space: Space,
        *,
        exhaustive: bool,
        node_work: int,
        variables: Choice,
        values: Choice,
        worker: Worker,
        neighbourhood: Neighbourhood,
        history: History,
        guide: Solution,
        hears_news: bool,
    ) -> None:
        self.space, self.hooks, self.exhaustive, self.node_work = space, Hooks(space), exhaustive, node_work
        self.variables, self.values, self.guide, self.hears_news = variables, values, guide, hears_news
        self.worker, self.neighbourhood, self.history = worker, neighbourhood, history
        self.visit, self.visits = Routine(lambda: None), False
        self.counts, self.leaves, self.has_counted = False, 0, False
        self.leaf, self.leaf_score = IntList(), 0.0
        self.backtrack_budget = self.discrepancy_limit = NEVER
        self.least_closeness = -1.0
        self.decisions, self.refutation_costs = IntList(), IntList()
        self.discrepancies, self.to_beat, self.complete = 0, -math.inf, True
        self.ceiling, self.at_root = math.inf, True

    def run(self) -> bool:
        """Adopt each solution above the worker's floor. True if nothing better is left in the neighbourhood."""
        worker, space = self.worker, self.space
        if worker.must_stop():
            return False
        alive, backtracks_left = self.begin(), self.backtrack_budget
        while worker.beats(self.ceiling, self.to_beat):
            worker.spend(self.node_work + space.work)
            space.work = 0
            if worker.must_stop():
                # The last node that a cutoff allows may have completed a solution.
                if alive and worker.nodes >= worker.node_limit and space.choose(self.variables, self.values) == SOLVED:
                    self.reach_leaf()
                worker.cutoffs += worker.solutions < worker.solution_limit
                return False
            if alive:
                alive = self.descend()
            elif backtracks_left > 0 and self.retreat():
                backtracks_left -= 1
                alive = self.take_other_branch()
            elif self.complete and self.decisions.size == 0:
                break
            else:
                worker.cutoffs += backtracks_left == 0
                return False
        if self.neighbourhood.whole:
            worker.tighten(self.to_beat)
        self.has_counted = True
        worker.exhaustions += 1
        return True

    def begin(self) -> bool:
        """False if the space has no solution above the score to beat."""
        space, neighbourhood = self.space, self.neighbourhood
        self.decisions.clear()
        self.refutation_costs.clear()
        self.take_picks()
        if self.hears_news:
            self.worker.take_news()
        self.discrepancies, self.to_beat, self.complete = 0, self.worker.floor, self.exhaustive
        self.at_root, self.leaves, self.has_counted = True, 0, False
        if self.history.enabled:
            self.history.begin_run(self.to_beat, self.hooks.hears_score)
            self.variables.allow_draws(not self.history.is_plain_run())
            self.values.allow_draws(not self.history.is_plain_run())
        if self.guide.exists():
            self.hooks.guided.prefer_solution(self.guide)
        consistent = (
            space.reset() if neighbourhood.whole else space.load(neighbourhood.solution, neighbourhood.fragment)
        )
        self.set_ceiling(space.bound() if consistent else -math.inf)
        alive = consistent and self.tell_score()
        if alive and self.hooks.hears_score:
            self.renew_ceiling()
        self.worker.spend(self.node_work + space.work)  # The search may end here.
        space.work = 0
        return alive

    def set_ceiling(self, bound: float) -> None:
        self.ceiling = math.inf if self.counts and bound > -math.inf else bound
        if self.neighbourhood.whole:
            self.worker.tighten(self.ceiling)

    def renew_ceiling(self) -> None:
        """What follows from the score to beat holds only for the better solutions that the model has."""
        if not self.hooks.hears_score or self.to_beat == -math.inf:
            self.set_ceiling(self.space.bound())
        elif self.exhaustive:
            self.set_ceiling(max(self.space.bound(), self.to_beat))

    def tell_score(self) -> bool:
        return self.counts or self.to_beat == -math.inf or self.hooks.bounded.must_beat(self.to_beat)

    def raise_score_to_beat(self, score: float) -> None:
        self.to_beat = score
        if self.hooks.hears_score:
            self.history.note_other_score()
        self.hooks.guided.prefer_solution(self.guide)

    def descend(self) -> bool:
        """Post the next decision. False at a leaf or a dead end."""
        space, history = self.space, self.history
        decision = space.choose(self.variables, self.values)
        picks = 0 if decision == BUSY else self.take_picks()
        if decision < 0:
            if decision == SOLVED:
                self.reach_leaf()
            elif decision == BUSY and self.at_root:
                self.renew_ceiling()
            elif decision == GIVE_UP:
                self.complete = False
                self.decisions.size = self.refutation_costs.size = 0
            return decision == BUSY
        self.at_root = False
        if history.enabled and history.pass_by(decision, picks):
            return self.refute(decision)
        # Walking a remembered path is free, or a cutoff in nodes could keep the search from ever leaving it.
        self.worker.nodes += not history.enabled or history.enter(decision, picks)
        space.save()
        consistent = space.post(decision)
        if not consistent:
            cost = self.discrepancies  # Refuting a contradiction is a deduction, not a discrepancy.
        elif self.discrepancies < self.discrepancy_limit and self.variables.closeness > self.least_closeness:
            cost = self.discrepancies + 1
        else:
            cost = CLOSED
        self.decisions.append(decision)
        self.refutation_costs.append(cost)
        return consistent and self.promising()

    def take_picks(self) -> int:
        """A checksum of all that was picked for one decision."""
        picks = self.variables.picks << 31 | self.values.picks
        self.variables.picks = self.values.picks = 0
        return picks

    def retreat(self) -> bool:
        """Undo the path up to and including its deepest decision that may be refuted, if there is one."""
        depth = self.decisions.size
        while depth > 0 and self.refutation_costs[depth - 1] == CLOSED:
            depth -= 1
            self.complete = False
        if depth == 0:
            return False
        for _ in range(depth - 1, self.decisions.size):
            self.space.restore()
        if self.history.enabled:
            self.history.refute(depth, self.to_beat)
        self.decisions.size = self.refutation_costs.size = depth
        return True

    def take_other_branch(self) -> bool:
        self.worker.nodes += 1
        self.worker.backtracks += 1
        self.discrepancies = self.refutation_costs.pop()
        if self.hears_news and self.worker.take_news() and self.worker.floor > self.to_beat:
            self.raise_score_to_beat(self.worker.floor)
        return self.refute(self.decisions.pop())

    def refute(self, decision: int) -> bool:
        return self.space.refute(decision) and self.tell_score() and self.promising()

    def promising(self) -> bool:
        return self.counts or self.to_beat == -math.inf or self.is_better(self.space.bound())

    def is_better(self, score: float) -> bool:
        is_better = self.worker.beats(score, self.to_beat)
        if not is_better:
            self.worker.best_rejected = max(self.worker.best_rejected, score)
        return is_better

    def reach_leaf(self) -> None:
        worker, score = self.worker, self.space.score()
        self.leaves += 1
        if self.is_better(score):
            stamp = worker.new_stamp()
            if not self.store_step(stamp):
                worker.current.values.clear()
                self.space.store(worker.current.values)
            worker.adopt(score, stamp)
            self.raise_score_to_beat(score)
            if self.visits and not self.counts:
                self.visit.call()
        if self.visits and self.counts:
            self.leaf_score = score
            self.leaf.clear()
            self.space.store(self.leaf)
            self.visit.call()

    def store_step(self, stamp: int) -> bool:
        """Change the current solution by what an LNS step has changed, if the space can tell."""
        if self.neighbourhood.whole:
            return False
        self.hooks.keeper.keep_step(stamp)
        self.worker.current.copy_from(self.neighbourhood.solution)
        return self.hooks.storer.store_step(self.worker.current, stamp)
