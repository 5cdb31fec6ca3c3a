"""Dispatch branching: this aircraft takes the next departure, or none that is like it does."""

from salsa.kernel import IntList, TrailedInts, compiled
from salsa.plugin import BUSY, DEAD_END, SOLVED, WHOLE_PROBLEM, Choice, Fragment, Solution, TrailedSpace

from ..airline import Airline
from ..timetable import NONE, Timetable
from .guide import LENIENT, Guide
from .network import Network
from .planes import LEAST, PAID, Planes
from .pricing import Pricing
from .ranking import Ranking
from .task import Task


@compiled
class DispatchSpace(TrailedSpace):
    """The whole problem has a stage for each family, and a neighbourhood has one. A decision is a candidate."""

    timetable: Timetable
    task: Task
    network: Network
    pricing: Pricing
    guide: Guide
    planes: Planes
    ranking: Ranking
    stage: TrailedInts
    built_stage: int
    neighbourhood: int
    freed: IntList

    def __init__(self, airline: Airline) -> None:
        super().__init__()
        self.timetable, self.task = airline.timetable, Task(airline.timetable)
        self.network = Network(self.task)
        self.pricing = Pricing(self.network)
        self.pricing.is_impossible = airline.obstacle is not None
        self.guide = Guide(self.pricing)
        self.planes, self.stage = Planes(self.guide, self.trail), self.trail.ints(1, NONE)
        self.ranking = Ranking(self.planes)
        self.built_stage, self.neighbourhood, self.freed = NONE, WHOLE_PROBLEM, IntList()

    def reset(self) -> bool:
        return self.begin(WHOLE_PROBLEM)

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        self.work += self.task.routes.follow(solution)
        self.freed.copy_from(fragment.items)
        return self.begin(fragment.stamp)

    def begin(self, neighbourhood: int) -> bool:
        if neighbourhood != self.neighbourhood:
            self.guide.forget_failures()
        self.neighbourhood = neighbourhood
        self.rewind()
        self.pricing.interrupt()
        return not self.pricing.is_impossible

    def choose(self, variables: Choice, values: Choice) -> int:
        is_whole = self.neighbourhood == WHOLE_PROBLEM
        self.planes.is_lenient = values.heuristic == LENIENT if is_whole else self.task.routes.faults > 0
        decision = self.deduce(self.guide.purpose(variables.heuristic))
        if decision >= 0:
            decision = self.pick(variables, values)
        self.work += self.network.work
        self.network.work = 0
        return decision

    def deduce(self, purpose: int) -> int:
        """Go on to the next trip for which there is a choice."""
        planes, stage = self.planes, self.stage[0]
        if not self.pricing.is_done(purpose):
            self.pricing.advance(purpose, planes.is_lenient or self.neighbourhood != WHOLE_PROBLEM)
            return DEAD_END if self.pricing.is_impossible else BUSY
        if stage != NONE:
            self.catch_up()
            while planes.trip() < self.network.retired:
                planes.find_candidates()
                if planes.candidates.size > 1:
                    return planes.trip()
                if planes.candidates.size == 0 or not planes.send(planes.candidates[0]):
                    return DEAD_END
        is_whole = self.neighbourhood == WHOLE_PROBLEM
        if stage + 1 == (self.timetable.family_count if is_whole else 1):
            return SOLVED
        self.stage[0] = stage + 1
        is_alive = self.build() and planes.enter(self.pricing.least_from[stage + 2] if is_whole else 0.0)
        return BUSY if is_alive else DEAD_END

    def catch_up(self) -> None:
        """There is one network, which is built again when the search returns to an earlier family."""
        if self.built_stage != self.stage[0]:
            self.build()

    def build(self) -> bool:
        self.built_stage, self.planes.offset = self.stage[0], self.timetable.first_aircraft[self.stage[0]]
        if self.neighbourhood == WHOLE_PROBLEM:
            self.task.take_family(self.stage[0], self.planes.is_lenient)
        else:
            self.task.take_fragment(self.freed)
        self.guide.is_flowing = False
        is_alive = self.pricing.build()
        if is_alive and self.timetable.checks.exist:
            self.planes.logbook.outlook.compute()
        return is_alive

    def pick(self, variables: Choice, values: Choice) -> int:
        guide, trip = self.guide, self.planes.trip()
        if guide.is_stale(variables.heuristic, trip):
            self.planes.list_states(guide.states)
            guide.balance(variables.heuristic, trip)
        self.ranking.offer(variables, values)
        candidate = variables.pick()
        return values.pick() if values.is_random else candidate

    def post(self, decision: int) -> bool:
        return self.planes.send(decision)

    def refute(self, decision: int) -> bool:
        self.catch_up()
        self.guide.note_failure()
        return self.planes.hold_back(decision)

    def bound(self) -> float:
        if self.stage[0] == NONE:
            return -float(self.pricing.least_from[0])
        faults, legal_bound = self.planes.logbook.faults[0], -self.planes.amounts[LEAST]
        if faults > 0:
            return self.timetable.draft_score(faults)
        return max(legal_bound, self.timetable.draft_score(1)) if self.planes.is_lenient else legal_bound

    def score(self) -> float:
        faults = self.planes.logbook.faults[0]
        return self.timetable.draft_score(faults) if faults > 0 else -self.planes.amounts[PAID]

    def store(self, values: IntList) -> None:
        task, taker = self.task, self.planes.taker
        self.work += self.timetable.leg_count
        if self.neighbourhood == WHOLE_PROBLEM:
            for leg in range(self.timetable.leg_count):
                values.append(taker[leg])
            return
        values.copy_from(task.routes.aircraft)
        for trip in range(task.heads.size):
            leg = task.heads[trip]
            while leg != NONE:
                values[leg], leg = taker[task.heads[trip]], task.next_leg(leg)
