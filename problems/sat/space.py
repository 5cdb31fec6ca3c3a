"""DPLL: a literal is true, or it is false."""

from salsa.kernel import IntList, compiled
from salsa.plugin import BUSY, DEAD_END, NOTHING, SOLVED, Choice, Fragment, Heuristic, Solution

from .assignment import Assignment
from .clauses import Theory
from .lookahead import Lookahead

VALUES = (
    Heuristic("true", "true first, as Satz does"),
    Heuristic("false", "false first"),
    Heuristic("gentlest", "the value with the smaller effect in the look-ahead"),
    Heuristic("boldest", "the value with the greater effect"),
)
TRUE, FALSE, GENTLEST, BOLDEST = range(4)


@compiled
class FormulaSpace:
    """The formula's own units lie under the first save, so a restart does not propagate them again."""

    assignment: Assignment
    lookahead: Lookahead
    started: bool
    is_feasible: bool
    work: int

    def __init__(self, theory: Theory) -> None:
        self.assignment = Assignment(theory.rules)
        self.lookahead = Lookahead(self.assignment)
        self.started, self.is_feasible, self.work = False, not theory.rules.has_empty_clause, 0

    def reset(self) -> bool:
        assignment = self.assignment
        for index in range(0 if self.started else len(assignment.rules.units)):
            self.is_feasible = self.is_feasible and assignment.assign(assignment.rules.units[index])
        self.started = True
        while assignment.marks.size > 0:
            assignment.restore()
        assignment.save()
        self.lookahead.begin()
        return self.is_feasible

    def load(self, solution: Solution, fragment: Fragment) -> bool:
        """There are no fragments: one solution is all that is asked."""
        return self.reset()

    def choose(self, variables: Choice, values: Choice) -> int:
        lookahead, assignment = self.lookahead, self.assignment
        consistent = lookahead.advance(variables.heuristic)
        self.work += assignment.work
        assignment.work = 0
        if not consistent:
            return DEAD_END
        if not lookahead.is_done():
            return BUSY
        for index in range(lookahead.tried.size):
            variables.offer(lookahead.tried[index], lookahead.score(lookahead.tried[index]))
        variable = variables.pick()
        if variable == NOTHING:
            return SOLVED
        for literal in range(2 * variable, 2 * variable + 2):
            values.offer(literal, self.appeal(literal, values.heuristic))
        literal = values.pick()
        variables.closeness = values.closeness
        return literal

    def appeal(self, literal: int, heuristic: int) -> float:
        if heuristic <= FALSE:
            return 1.0 if literal & 1 == heuristic else 0.5
        return 1 + float(self.lookahead.effect[literal ^ 1 if heuristic == GENTLEST else literal])

    def post(self, decision: int) -> bool:
        self.lookahead.begin()
        return self.assignment.assign(decision)

    def refute(self, decision: int) -> bool:
        return self.post(decision ^ 1)

    def save(self) -> None:
        self.assignment.save()

    def restore(self) -> None:
        self.assignment.restore()

    def bound(self) -> float:
        return 0.0

    def score(self) -> float:
        return 0.0

    def store(self, values: IntList) -> None:
        for variable in range(len(self.assignment.literals)):
            values.append(int(self.assignment.is_true[2 * variable]))
