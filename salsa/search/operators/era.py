"""Multi-agent search (Liu, Jing and Tang; Guddeti and Choueiry 2.3)."""

import numpy as np

from salsa.kernel import Ints, compiled
from salsa.language import Percent, Sort, Term, choice, operator
from salsa.plugin import NOTHING
from salsa.search.parts import Number, Runner
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Search
from salsa.search.walk import Walk, declare_noise, declare_sweeps
from salsa.search.worker import NEVER


@operator
class ERA(Search):
    """Each variable is an agent. In turn, each that is in conflict moves, whoever that puts in conflict.

    It gives the largest part without conflicts that it met at the end of a sweep.
    """

    SORT = Sort.BUILDER

    noise: float | Percent | Term = declare_noise(named=True)
    sweeps: int | Term = declare_sweeps("the most turns for each agent")
    report: str = choice("report", "list the smallest deadlock that it met in the result's conflicts", "false", "true")

    def wire(self, scope: Scope) -> Runner:
        agents = Agents(scope.walk("ERA"), fixed(self.noise), scope.number(self.sweeps, "sweeps"))
        if self.report == "true":
            instance = scope.wiring.instance
            scope.wiring.findings.append(
                lambda: {"conflicts": tuple(instance.problem.describe_conflicts(instance.data, agents.stuck()))}
            )
        return agents.run


@compiled
class Agents:
    """`deadlock` has the choices of the agents that were in conflict when these were fewest."""

    walk: Walk
    noise: float
    sweeps: Number
    deadlock: Ints
    deadlock_size: int

    def __init__(self, walk: Walk, noise: float, sweeps: Number) -> None:
        self.walk, self.noise, self.sweeps = walk, noise, sweeps
        self.deadlock, self.deadlock_size = np.full(len(walk.position), NOTHING), NEVER

    def stuck(self) -> dict[int, int]:
        """For Python only."""
        return {agent: choice for agent, choice in enumerate(self.deadlock.tolist()) if choice != NOTHING}

    def run(self) -> bool:
        walk = self.walk
        if not walk.begin():
            return False
        self.note_deadlock()
        sweeps_left = int(self.sweeps.draw()) * (walk.mobile.size > 0)
        while sweeps_left > 0 and walk.goes_on():
            sweeps_left -= 1
            for index in range(walk.mobile.size):
                if walk.moves.troubled.has(walk.mobile[index]) and walk.goes_on():
                    walk.move(walk.mobile[index], self.react(walk.mobile[index]))
            walk.worker.spend(2 * walk.mobile.size)
            walk.note_progress()
            self.note_deadlock()
        return walk.mobile.size == 0

    def react(self, agent: int) -> int:
        """A better move if one try finds it; otherwise a least move, or rarely a random one."""
        walk = self.walk
        tried = walk.any_choice(agent)
        if walk.moves.conflicts(agent, tried) < walk.moves.conflicts(agent, walk.position[agent]):
            return tried
        return walk.any_choice(agent) if walk.stream.uniform() < self.noise else walk.least_choice(agent)

    def note_deadlock(self) -> None:
        troubled = self.walk.moves.troubled
        if troubled.size < self.deadlock_size:
            self.deadlock_size = troubled.size
            for agent in range(len(self.deadlock)):
                self.deadlock[agent] = self.walk.position[agent] if troubled.has(agent) else NOTHING
