"""Dispatch branching: an aircraft of this group takes the next departure, or none of them does."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedFloats, TrailedInts, compiled
from salsa.plugin import BUSY, DEAD_END, SOLVED, Choice, Fragment, Solution

from ..airline import Airline
from ..timetable import NONE, Timetable
from .bound import Bound
from .flow import Flow
from .guide import Guide
from .network import Network
from .pricing import Pricing
from .task import Task

STAGE, TRIP = range(2)
PAID, LEAST = range(2)


@compiled
class DispatchSpace:
    """The whole problem has a stage for each family, and a neighbourhood has one.

    `where` has the state of each plane. It is laid out by family, so that a stage leaves the earlier ones intact.
    """

    timetable: Timetable
    task: Task
    network: Network
    relaxation: Bound
    pricing: Pricing
    guide: Guide
    trail: Trail
    progress: TrailedInts
    amounts: TrailedFloats
    where: TrailedInts

    is_whole: bool
    freed: IntList
    built_stage: int
    offset: int
    taker: Ints
    present: IntList
    alike: Ints
    candidates: IntList
    states: IntList
    work: int

    def __init__(self, airline: Airline) -> None:
        self.timetable = timetable = airline.timetable
        self.task = Task(timetable)
        self.network = Network(self.task)
        self.relaxation = Bound(self.network)
        self.pricing = Pricing(Flow(self.network), self.relaxation)
        self.pricing.is_impossible = airline.obstacle is not None
        self.guide, self.trail = Guide(self.pricing), Trail()
        self.progress, self.amounts = self.trail.ints(2, NONE), self.trail.floats(2)
        self.where = self.trail.ints(len(timetable.turn))
        self.is_whole, self.built_stage, self.offset, self.work = True, NONE, 0, 0
        self.taker, self.alike = np.zeros(timetable.leg_count, np.int64), np.zeros(len(timetable.turn), np.int64)
        self.freed, self.present, self.candidates, self.states = IntList(), IntList(), IntList(), IntList()

    def reset(self) -> bool:
        self.is_whole, self.built_stage = True, NONE
        self.trail.restore_all()
        self.trail.save()
        self.pricing.interrupt()
        return not self.pricing.is_impossible

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.reset()
        self.is_whole = False
        self.work += self.task.routes.follow(solution)
        self.freed.copy_from(fragment.items)
        return True

    def choose(self, variables: Choice, values: Choice) -> int:
        decision = self.deduce(self.guide.purpose(variables.heuristic))
        if decision >= 0:
            decision = self.pick(variables, values)
        self.work += self.network.work
        self.network.work = 0
        return decision

    def deduce(self, purpose: int) -> int:
        """Go on to the next trip for which there is a choice."""
        if not self.pricing.is_done(purpose):
            self.pricing.advance(purpose)
            return DEAD_END if self.pricing.is_impossible else BUSY
        stage = self.progress[STAGE]
        if stage != NONE:
            self.build(stage)
            while self.progress[TRIP] < self.network.retired:
                self.find_candidates()
                if self.candidates.size > 1:
                    return self.progress[TRIP]
                if self.candidates.size == 0 or not self.send(self.candidates[0]):
                    return DEAD_END
        if stage + 1 == (self.timetable.family_count if self.is_whole else 1):
            return SOLVED
        return BUSY if self.enter(stage + 1) else DEAD_END

    def build(self, stage: int) -> bool:
        if self.built_stage == stage:
            return True
        if self.is_whole:
            self.task.take_family(stage)
        else:
            self.task.take_fragment(self.freed)
        self.built_stage, self.offset = stage, self.timetable.first_aircraft[stage]
        self.guide.is_flowing = False
        return self.network.build() and self.relaxation.compute(self.pricing.bounding) < math.inf

    def enter(self, stage: int) -> bool:
        self.built_stage = NONE
        if not self.build(stage):
            return False
        self.progress[STAGE], self.progress[TRIP] = stage, 0
        for index in range(self.task.planes.size):
            self.where[self.offset + index] = self.network.entry[index]
        self.amounts[PAID] += self.task.kept_cost
        later = self.pricing.least_from[stage + 1] if self.is_whole else 0.0
        self.amounts[LEAST] = self.amounts[PAID] + self.relaxation.least + later
        return True

    def find_present(self) -> None:
        beyond = (self.progress[TRIP] + 1) * self.network.groups
        self.present.clear()
        for plane in range(self.offset, self.offset + self.task.planes.size):
            if self.where[plane] < beyond:
                self.present.append(plane)
        self.work += 25 + self.task.planes.size + 12 * self.present.size

    def find_candidates(self) -> None:
        """The states of the aircraft that could fly. If one of them cannot stay, it is the only candidate."""
        network, candidates = self.network, self.candidates
        self.find_present()
        candidates.clear()
        first = self.progress[TRIP] * network.groups
        for index in range(self.present.size):
            self.alike[self.where[self.present[index]] - first] = 0
        for index in range(self.present.size):
            state = self.where[self.present[index]]
            if not network.is_open(network.stay[state]):
                candidates.clear()
                candidates.append(state)
                return
            self.alike[state - first] += 1
            if self.alike[state - first] == 1 and network.is_open(network.fly[state]):
                candidates.append(state)

    def pick(self, variables: Choice, values: Choice) -> int:
        guide, trip, least_regret = self.guide, self.progress[TRIP], math.inf
        if guide.is_stale(variables.heuristic, trip):
            self.states.clear()
            for plane in range(self.offset, self.offset + self.task.planes.size):
                self.states.append(self.where[plane])
            guide.balance(variables.heuristic, trip, self.states)
        for index in range(self.candidates.size):
            least_regret = min(least_regret, guide.regret(self.candidates[index], trip))
        for index in range(self.candidates.size):
            state = self.candidates[index]
            score = guide.score(state, trip, self.alike[state - trip * self.network.groups], least_regret, variables)
            variables.offer(state, score)
            if values.is_random:
                values.offer(state, score)
        state = variables.pick()
        return values.pick() if values.is_random else state

    def post(self, decision: int) -> bool:
        return self.send(decision)

    def send(self, state: int) -> bool:
        """One of the `present` aircraft in this state flies, and all others stay."""
        trip, sent = self.progress[TRIP], False
        for index in range(self.present.size):
            plane = self.present[index]
            flies = not sent and self.where[plane] == state
            if flies:
                sent, self.taker[self.task.heads[trip]] = True, self.task.planes[plane - self.offset]
            if not self.move(plane, trip, flies):
                return False
        self.progress[TRIP] = trip + 1
        self.amounts[PAID] += self.task.costs[state]
        return True

    def refute(self, decision: int) -> bool:
        self.build(self.progress[STAGE])
        self.find_present()
        for index in range(self.present.size):
            if self.where[self.present[index]] == decision:
                self.move(self.present[index], self.progress[TRIP], False)
        return True

    def move(self, plane: int, trip: int, flies: bool) -> bool:
        state = self.where[plane]
        rise = self.relaxation.rise_by_flying(state, trip) if flies else self.relaxation.rise_by_staying(state)
        self.guide.note_move(state, trip, flies)
        self.where[plane] = self.network.fly[state] if flies else self.network.stay[state]
        if rise > 0:
            self.amounts[LEAST] += rise
        return rise < math.inf

    def save(self) -> None:
        self.trail.save()

    def restore(self) -> None:
        self.trail.restore()

    def bound(self) -> float:
        return -(float(self.pricing.least_from[0]) if self.progress[STAGE] == NONE else self.amounts[LEAST])

    def score(self) -> float:
        return -self.amounts[PAID]

    def store(self, values: IntList) -> None:
        task = self.task
        if self.is_whole:
            for leg in range(self.timetable.leg_count):
                values.append(self.taker[leg])
            return
        values.copy_from(task.routes.aircraft)
        for trip in range(task.heads.size):
            leg = task.heads[trip]
            while leg != NONE:
                values[leg], leg = self.taker[task.heads[trip]], task.next_leg(leg)
        self.work += values.size
