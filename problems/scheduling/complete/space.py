"""The complete model: one task precedes another, or it does not."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, compiled
from salsa.plugin import DEAD_END, GIVE_UP, SOLVED, Choice, Fragment, Solution, TrailedSpace

from ..arrays import NONE, Shop
from ..data import SchedulingData
from ..prices import Tariff
from ..timetable import DRAFT_SCORE, Timetable
from .branching import COMES_NEXT, KINDS, PRECEDES, STAYS_PUT, TAKES_MODE, Branching
from .costs import MOVES, STAYS, Costs
from .network import Network
from .relaxing import Relaxation
from .sharing import Sharing

# Constraints that contradict each other may narrow wide windows by tiny steps. Branching finds what is left.
MOST_ROUNDS, MOST_NARROWINGS_PER_GROUP = 4, 20
MOST_LINKED = 200
# Each decision may move all windows, so a path through thousands of tasks would fill any memory.
MOST_TRAILED_WORDS = 15_000_000


@compiled
class ConflictSpace(TrailedSpace):
    """Without rules, no cost falls when a task starts later. So a node without a conflict has its best schedule."""

    shop: Shop
    tariff: Tariff
    network: Network
    sharing: Sharing
    costs: Costs
    branching: Branching
    timetable: Timetable
    relaxation: Relaxation
    least_setup: Ints
    is_possible: bool
    horizon: int
    ceiling: float
    to_beat: float
    value: float

    def __init__(self, data: SchedulingData) -> None:
        super().__init__()
        self.shop, self.tariff, self.timetable = data.shop, data.tariff, data.timetable()
        self.network = Network(self.shop, self.trail)
        self.sharing, self.costs = Sharing(self.network, self.trail), Costs(self.network, self.tariff, self.trail)
        self.branching = Branching(self.sharing, self.costs, self.trail)
        self.relaxation = Relaxation(self.sharing, self.timetable)
        self.least_setup = self.shop.setups.min(axis=1, initial=np.iinfo(np.int64).max)
        self.is_possible, self.ceiling = data.obstacle is None, -data.bounds.least_cost()
        self.horizon = self.shop.horizon if self.tariff.has_rules else self.tariff.horizon
        self.to_beat, self.value, self.routines = -math.inf, 0.0, self.timetable.rules.routines

    def begin(self) -> None:
        self.rewind()
        self.forget_news()
        self.to_beat = -math.inf

    def reset(self) -> bool:
        self.begin()
        self.network.open_windows(self.shop.order, self.horizon)
        return self.is_possible and self.propagate()

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.begin()
        self.timetable.values.copy_from(solution.values)
        self.relaxation.keep_all_but(fragment, self.horizon)
        return self.propagate()

    def prefer_solution(self, solution: Solution) -> None:
        self.branching.guide.copy_from(solution.values)

    def must_beat(self, score: float) -> bool:
        is_news, self.to_beat = score != self.to_beat, score
        return not is_news or self.propagate()

    def restore(self) -> None:
        self.trail.restore()
        self.forget_news()

    def forget_news(self) -> None:
        self.network.forget_news()
        self.sharing.stale.clear()

    def propagate(self) -> bool:
        network, sharing = self.network, self.sharing
        is_consistent, left = network.propagate(), MOST_NARROWINGS_PER_GROUP * len(sharing.groups.capacity)
        for _ in range(MOST_ROUNDS):
            sharing.enforce_overlaps()
            has_limit = self.to_beat > DRAFT_SCORE and not self.tariff.has_rules
            is_consistent = is_consistent and (not has_limit or self.costs.limit(-self.to_beat)) and network.propagate()
            sharing.take_news()
            if sharing.stale.size == 0:
                break
            while is_consistent and sharing.stale.size > 0 and left > 0:
                is_consistent, left = sharing.narrow_next() and network.propagate(), left - 1
                sharing.take_news()
        sharing.stale.clear()  # It is not on the trail, and what a node deduces must not depend on the way there.
        self.count_work()
        return is_consistent

    def count_work(self) -> None:
        self.work += self.network.work + self.sharing.intervals.work + self.timetable.work
        self.network.work = self.sharing.intervals.work = self.timetable.work = 0

    def choose(self, variables: Choice, values: Choice) -> int:
        if self.trail.changes.size > MOST_TRAILED_WORDS:
            return GIVE_UP
        decision = self.branching.choose(variables, values)
        if decision == SOLVED and not self.settle():
            decision = DEAD_END
        self.count_work()
        return decision

    def settle(self) -> bool:
        """Fill the timetable. False if a rule forbids it, or if another leaf has it: one where more tasks stay."""
        network, timetable = self.network, self.timetable
        for task in range(self.shop.tasks):
            timetable.end[task], timetable.mode[task] = network.end(task), network.mode[task]
            has_stayed = not self.tariff.is_change(task, network.mode[task], network.start(task))
            if has_stayed and self.costs.fate[task] == MOVES:
                return False
        timetable.link(self.relaxation.by_start)
        self.value = timetable.score()
        return self.value > DRAFT_SCORE

    def post(self, decision: int) -> bool:
        network, kind, subject = self.network, decision % KINDS, decision // KINDS
        is_acyclic = True
        if kind == PRECEDES:
            is_acyclic = network.precede(subject // self.shop.tasks, subject % self.shop.tasks, 0)
        elif kind == TAKES_MODE:
            network.choose_mode(self.shop.task[subject], subject)
        elif kind == COMES_NEXT:
            is_acyclic = self.append(subject)
        elif kind == STAYS_PUT:
            mode, start = self.tariff.former_mode[subject], self.tariff.former_start[subject]
            self.costs.fate[subject] = STAYS
            network.choose_mode(subject, mode)
            network.narrow(subject, start, start + self.shop.duration[mode])
        else:
            network.narrow(subject, 0, network.end(subject) + network.slack(subject) // 2)
        return (is_acyclic and self.propagate()) or self.note_failure(kind, subject)

    def refute(self, decision: int) -> bool:
        network, kind, subject = self.network, decision % KINDS, decision // KINDS
        is_acyclic = True
        if kind == PRECEDES:
            task, other = subject // self.shop.tasks, subject % self.shop.tasks
            if self.sharing.groups.are_exclusive(network.mode[task], network.mode[other]):
                is_acyclic = network.precede(other, task, 0)
            else:
                self.sharing.overlaps.add(task, other, 0)
        elif kind == TAKES_MODE:
            network.rule_out(subject)
        elif kind == COMES_NEXT:
            self.branching.barrier[subject] = self.branching.last[self.shop.machine[network.mode[subject]]]
        elif kind == STAYS_PUT:
            self.costs.fate[subject] = MOVES
        else:
            network.early.tighten(subject, network.start(subject) + network.slack(subject) // 2 + 1)
        return (is_acyclic and self.propagate()) or self.note_failure(kind, subject)

    def note_failure(self, kind: int, subject: int) -> bool:
        weight, tasks = self.branching.weight, self.shop.tasks
        if kind == PRECEDES:
            weight[subject // tasks] += 1
        weight[self.shop.task[subject] if kind == TAKES_MODE else subject % tasks] += 1
        return False

    def append(self, task: int) -> bool:
        """To its machine's sequence. Whichever task comes just before another, that one has some setup.

        Links to all the tasks that are left take quadratic room. They only speed up, so a crowded machine has none.
        """
        shop, network, branching, intervals = self.shop, self.network, self.branching, self.sharing.intervals
        machine = shop.machine[network.mode[task]]
        last, setup = branching.last[machine], shop.setup(machine, branching.last[machine], task)
        branching.last[machine], branching.previous[task] = task, last
        self.costs.setup_time[0] += setup
        self.sharing.gather(machine)
        for index in range(intervals.size if intervals.size <= MOST_LINKED else 0):
            other = intervals.item[index]
            lag = self.least_setup[shop.matrix[machine], shop.family[other]]
            if branching.previous[other] == NONE and not network.precede(task, other, lag):
                return False
        if last == shop.tasks:
            network.early.tighten(task, setup)
        return last == shop.tasks or network.precede(last, task, setup)

    def bound(self) -> float:
        return math.inf if self.tariff.has_rules else min(self.ceiling, -self.costs.least())

    def score(self) -> float:
        return self.value

    def store(self, values: IntList) -> None:
        values.copy_from(self.timetable.values)
