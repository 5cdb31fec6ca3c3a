"""One spelling for each search, so that none is raced twice and the winner is easy to read."""

from functools import cached_property
from typing import Any

import attrs

from salsa.kernel.jit import is_compiled
from salsa.lab.tuning.parts import heuristic_of, outlasts, parts, rewritten
from salsa.language import Percent, Term
from salsa.plugin import Instance
from salsa.search.operators.best import BEST
from salsa.search.operators.do import DO
from salsa.search.operators.lds import FORALL, LDS
from salsa.search.operators.numbers import RANDOM
from salsa.search.operators.sequence import THEN
from salsa.search.operators.team import TEAM
from salsa.search.operators.until import UNTIL


class Tidier:
    """For runs with this time limit and so many cores. `is_whole` says that it gets whole terms, and not parts."""

    def __init__(self, instance: Instance, time_limit: float, cores: int, is_whole: bool) -> None:
        self.instance, self.time_limit, self.cores, self.is_whole = instance, time_limit, cores, is_whole

    def tidied(self, filling: Any) -> Any:
        """The same search, as far as runs within the time limit can tell."""
        filling = rewritten(filling, self._plainer)
        return self.on_all_cores(filling) if self.cores > 1 else filling

    def on_all_cores(self, term: Term) -> Term:
        """With a TEAM. On one core, a team of one branch is just that branch."""
        if not (self.is_whole and self._is_compiled) or any(isinstance(part, TEAM | BEST) for _, part in parts(term)):
            return term
        return DO(term.builder, TEAM(term.improver)) if isinstance(term, DO) else TEAM(term)  # type: ignore[arg-type]

    @cached_property
    def _is_compiled(self) -> bool:
        """Plain Python can use only one core."""
        return is_compiled(self.instance.problem.models[0].space(self.instance.data))

    def _plainer(self, term: Term) -> Any:
        # A share carries over to longer limits, where these seconds would leave the rest unused.
        if isinstance(term, UNTIL) and outlasts(term, self.time_limit):
            term = UNTIL(Percent(100), term.body)
        if isinstance(term, UNTIL) and isinstance(term.body, UNTIL) and term.seconds == term.body.seconds:
            return term.body
        if isinstance(term, RANDOM) and term.least == term.greatest and not isinstance(term.least, Term):
            return term.least
        if isinstance(term, LDS | FORALL) and self._first_values(term.variable) == {term.value}:
            return attrs.evolve(term, value=1)  # type: ignore[arg-type]
        if isinstance(term, THEN):
            stages = (each.stages if isinstance(each, THEN) else [each] for each in term.stages)
            return THEN(*(stage for some in stages for stage in some))  # type: ignore[arg-type]
        if isinstance(term, TEAM) and len(term.branches) == 1 and self.cores == 1:
            return term.branches[0]
        return term

    def _first_values(self, variable: object) -> set[str]:
        """The default value heuristic of each model that has this variable heuristic."""
        name = heuristic_of(variable)
        models = self.instance.problem.all_models()
        return {model.values[0].name for model in models if any(each.name == name for each in model.variables)}
