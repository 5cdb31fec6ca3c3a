"""Letting a term that was found on one core use all that it is given."""

from salsa.kernel.jit import is_compiled
from salsa.lab.tuning.parts import parts
from salsa.language import Term
from salsa.plugin import Instance
from salsa.search.operators.best import BEST
from salsa.search.operators.do import DO
from salsa.search.operators.team import TEAM


def on_all_cores(term: Term, instance: Instance) -> Term:
    """On one core, a TEAM of one branch is that branch. Plain Python can use only one, so it gets no team."""
    is_parallel = any(isinstance(part, TEAM | BEST) for _, part in parts(term))
    if is_parallel or not is_compiled(instance.problem.models[0].space(instance.data)):
        return term
    return DO(term.builder, TEAM(term.improver)) if isinstance(term, DO) else TEAM(term)  # type: ignore[arg-type]
