"""Insertion branching: put the most appealing strip, with its twin, where it adds least; or do without it."""

import numpy as np

from salsa.kernel import IntList, Ints, Trail, TrailedInts, compiled
from salsa.plugin import NOTHING, SOLVED, Choice, Fragment, Heuristic, Solution

from ..gains import Gains
from ..tasks import NONE, Pass, Tasks
from .openings import Openings
from .route import Route

HEURISTICS = (
    Heuristic("insert", "the insertion with the most gain per added second"),
    Heuristic("noisy_insert", "the same, with each request's gain perturbed anew for each search"),
)
INSERT, NOISY_INSERT = range(2)


@compiled
class InsertionSpace:
    """Under the first save lies a whole plan, so that a step which is not accepted costs no reloading."""

    tasks: Tasks
    trail: Trail
    route: Route
    gains: Gains
    barred: TrailedInts
    openings: Openings
    everything: float
    loaded_stamp: int
    holes: IntList
    stretches: IntList
    opened_in: Ints
    loads: int
    listed: bool
    tiers: int
    grown_request: int
    work: int

    def __init__(self, data: Pass) -> None:
        self.tasks, self.trail = data.tasks, Trail()
        self.route, self.gains = Route(self.tasks, self.trail), Gains(data, self.trail)
        self.barred = self.trail.ints(self.tasks.end + 1)
        self.openings = Openings(self.route, self.gains, self.barred)
        self.everything = float(sum(map(self.gains.payment, range(len(self.gains.worth)), self.gains.attainable)))
        self.holes, self.stretches = IntList(), IntList()
        self.opened_in = np.zeros(self.tasks.end + 1, np.int64)
        self.loaded_stamp = self.loads = self.work = self.tiers = 0
        self.listed = False
        self.grown_request = NONE

    def reset(self) -> bool:
        self.empty()
        self.begin()
        self.stretches.append(self.tasks.start)
        self.stretches.append(self.tasks.end)
        return True

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        tasks, route = self.tasks, self.route
        if solution.stamp != self.loaded_stamp:
            self.empty()
            self.lay_down(solution)
        self.begin()
        self.holes.clear()
        for index in range(fragment.items.size):
            strip = fragment.items[index]
            if not (route.holds(2 * strip) or route.holds(2 * strip + 1)):
                self.openings.appeal.favour(strip)
        for index in range(fragment.items.size):
            strip = fragment.items[index]
            for task in range(2 * strip, 2 * strip + 2):
                if route.holds(task):
                    self.gains.remove(strip)
                    self.take_out(task)
                    if tasks.twin[task] != NONE:
                        self.take_out(tasks.twin[task])
        feasible = True
        for index in range(self.holes.size):
            before = self.holes[index]
            if route.holds(before):
                feasible &= route.push(route.successor[before], 0)
                route.pull(before, 0)
                self.open_around(before)
        self.work += 200 + 60 * self.holes.size
        return feasible

    def empty(self) -> None:
        tasks, route = self.tasks, self.route
        self.trail.restore_all()
        while route.successor[tasks.start] != tasks.end:
            task = route.successor[tasks.start]
            self.take_out(task)
            self.gains.covered[tasks.request[task >> 1]] = 0.0
        self.gains.paid[0] = 0.0
        self.loaded_stamp = 0

    def lay_down(self, solution: Solution) -> None:
        tasks, route, size = self.tasks, self.route, solution.values.size
        last = tasks.start
        for index in range(size):
            task = solution.values[index]
            route.join(last, task)
            self.bar(task, 1)
            if tasks.twin[task] < task:
                self.gains.add(task >> 1)
            last = task
        route.join(last, tasks.end)
        route.push(route.successor[tasks.start], size)
        route.pull(last, size)
        self.loaded_stamp = solution.stamp
        self.work += 30 * size

    def begin(self) -> None:
        self.trail.restore_all()
        self.trail.save()
        self.stretches.clear()
        self.loads += 1
        self.openings.appeal.forget()
        self.listed = False

    def take_out(self, task: int) -> None:
        self.holes.append(self.route.predecessor[task])
        self.route.unlink(task)
        self.bar(task, 0)

    def bar(self, task: int, barred: int) -> None:
        self.barred[task] = barred
        self.barred[task ^ 1] = barred

    def open_around(self, before: int) -> None:
        route, reach = self.route, int(self.openings.params[0])
        gaps = 1 + reach
        for _ in range(reach):
            if before != self.tasks.start:
                before, gaps = route.predecessor[before], gaps + 1
        while gaps > 0 and before != self.tasks.end:
            if self.opened_in[before] != self.loads:
                self.opened_in[before] = self.loads
                self.stretches.append(before)
                self.stretches.append(route.successor[before])
            before, gaps = route.successor[before], gaps - 1

    def choose(self, variables: Choice, values: Choice) -> int:
        openings, stream = self.openings, variables.stream
        openings.noisy = variables.heuristic == NOISY_INSERT
        if self.listed:
            openings.filter(self.grown_request, stream)
        else:
            openings.clear()
            self.tiers = 0
            self.listed = True
        openings.offer(variables)
        while self.tiers < 2 and (self.tiers == 0 or variables.best_score < openings.filler_score * openings.params[5]):
            for index in range(0, self.stretches.size, 2):
                before = self.stretches[index]
                while before != self.stretches[index + 1]:
                    openings.scan(before, self.tiers, stream)
                    before = self.route.successor[before]
            self.tiers += 1
            variables.pick()
            openings.offer(variables)
        self.work += openings.work
        openings.work = 0
        index = variables.pick()
        if index == NOTHING:
            return SOLVED
        return int(openings.items[index].task) * self.tasks.end + int(openings.items[index].before)

    def post(self, decision: int) -> bool:
        """Where twins fit singly but not together, the pair is barred in that direction, and the search goes on."""
        task, before = decision // self.tasks.end, decision % self.tasks.end
        twin = self.tasks.twin[task]
        self.work += 150
        self.trail.save()
        fits = self.route.insert(task, before)
        if fits and twin != NONE:
            place = self.route.best_place(twin, task)
            fits = place != NONE and self.route.insert(twin, place)
        if not fits:
            self.trail.restore()
            return self.refute(decision)
        self.trail.marks.pop()
        self.bar(task, 1)
        if twin != NONE:
            self.bar(twin, 1)
        self.gains.add(task >> 1)
        self.grown_request = self.tasks.request[task >> 1]
        return True

    def refute(self, decision: int) -> bool:
        task = decision // self.tasks.end
        self.barred[task] = 1
        if self.tasks.twin[task] != NONE:
            self.barred[self.tasks.twin[task]] = 1
        return True

    def save(self) -> None:
        self.trail.save()

    def restore(self) -> None:
        self.trail.restore()
        self.listed = False

    def bound(self) -> float:
        return self.everything

    def score(self) -> float:
        return self.gains.total()

    def store(self, values: IntList) -> None:
        task = self.route.successor[self.tasks.start]
        while task != self.tasks.end:
            values.append(task)
            task = self.route.successor[task]
        self.work += 10 * values.size
