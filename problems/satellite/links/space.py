"""Link branching: `x.next := y`, or `x.next != y`."""

from salsa.kernel import IntList, Trail, compiled
from salsa.plugin import DEAD_END, NOTHING, SOLVED, Choice, Fragment, Solution

from ..gains import Gains
from ..tasks import Pass, Tasks
from .bound import Bound
from .chains import Chains
from .heuristics import CLOSEST, Heuristics
from .neighbours import Neighbours
from .sco import Ordering
from .simple import SimpleRules
from .start import Start
from .stereo import Stereo


@compiled
class LinkSpace:
    """Under the first save every task is out, so a search pays only for the tasks that it involves."""

    tasks: Tasks
    trail: Trail
    chains: Chains
    ordering: Ordering
    neighbours: Neighbours
    simple_rules: SimpleRules
    stereo: Stereo
    relaxation: Bound
    heuristics: Heuristics
    start: Start
    nothing: IntList
    uses_sco: bool
    chronological: bool
    propagated: bool
    work: int

    def __init__(self, data: Pass) -> None:
        options = data.track.options
        self.uses_sco, self.chronological = options.sco, options.branching == "chronological"
        self.tasks, self.trail = data.tasks, Trail()
        self.chains = Chains(self.tasks, Gains(data, self.trail), self.trail)
        self.ordering = Ordering(self.chains)
        self.neighbours = Neighbours(self.ordering, self.uses_sco, self.trail)
        self.simple_rules, self.stereo = SimpleRules(self.neighbours), Stereo(self.ordering, self.trail)
        self.relaxation, self.heuristics = Bound(self.neighbours), Heuristics(self.neighbours)
        self.start, self.nothing = Start(self.chains, self.uses_sco), IntList()
        self.propagated, self.work = False, 0

    def reset(self) -> bool:
        return self.begin(self.nothing, self.nothing)

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        return self.begin(solution.values, fragment.items)

    def begin(self, plan: IntList, fragment: IntList) -> bool:
        self.trail.restore_all()
        self.trail.save()
        self.heuristics.appeal.forget()
        return self.start.keep(plan, fragment) and self.propagate()

    def propagate(self) -> bool:
        chains = self.chains
        consistent = chains.changed = True
        while consistent and chains.changed:
            chains.take_stock()
            consistent = self.ordering.propagate() if self.uses_sco else self.simple_rules.propagate()
            chains.take_stock()
            consistent = consistent and self.neighbours.propagate()
        self.propagated = True
        self.work += chains.work
        chains.work = 0
        return consistent

    def catch_up(self) -> None:
        """The lists and the gaps of each task are not trailed, but worked out again after a restore."""
        if not self.propagated:
            self.propagate()

    def choose(self, variables: Choice, values: Choice) -> int:
        self.catch_up()
        chains, heuristics = self.chains, self.heuristics
        while chains.tails.size > 0:
            if self.chronological:
                task = chains.tasks.start
                while chains.linked[task]:
                    task = chains.following[task]
                heuristics.offer_successors(task, variables, variables, False)
                successor = variables.pick()
                if values.is_random:
                    heuristics.offer_successors(task, values, variables, values.heuristic == CLOSEST)
                    successor = values.pick()
            else:
                heuristics.offer_tasks(variables)
                task = variables.pick()
                heuristics.offer_successors(task, values, variables, values.heuristic == CLOSEST)
                successor = values.pick()
            if successor == NOTHING:
                return DEAD_END
            if not self.uses_sco or self.stereo.allows_link(task, successor):
                return task << 32 | successor
            self.neighbours.delete(task, successor)
            for candidate in (task, successor):
                if not self.stereo.allows_task(candidate):
                    chains.drop(candidate)
            if not self.propagate():
                return DEAD_END
        return SOLVED

    def post(self, decision: int) -> bool:
        self.catch_up()
        task, successor = decision >> 32, decision & 0xFFFFFFFF
        linked = self.ordering.link(task, successor) if self.uses_sco else self.simple_rules.link(task, successor)
        return linked and self.propagate()

    def refute(self, decision: int) -> bool:
        self.neighbours.delete(decision >> 32, decision & 0xFFFFFFFF)
        return self.propagate()

    def save(self) -> None:
        self.trail.save()

    def restore(self) -> None:
        self.trail.restore()
        self.propagated = False

    def bound(self) -> float:
        self.catch_up()
        return self.relaxation.compute()

    def score(self) -> float:
        return self.chains.gains.total()

    def store(self, values: IntList) -> None:
        task = self.chains.following[self.tasks.start]
        while task != self.tasks.end:
            values.append(task)
            task = self.chains.following[task]
