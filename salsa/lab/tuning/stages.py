"""Taking `DO(t1, THEN(t2, t3))` apart, to tune one stage at a time (Caseau 3.1), and putting it together again."""

from collections.abc import Container, Sequence
from typing import Any

from salsa.errors import InputError
from salsa.language import Sort, Term
from salsa.language.parameters import Parameter
from salsa.search.operators.do import DO
from salsa.search.operators.sequence import THEN
from salsa.search.operators.until import UNTIL

WHOLE_TERM = Parameter(Sort.BUILDER, "", "", usual=("DO",))
WHOLE_TERM_WITHOUT_LNS = Parameter(Sort.BUILDER, "", "", usual=("RESTART",))


def split(term: Term) -> list[tuple[Term, Parameter]]:
    if not isinstance(term, DO):
        raise InputError("tuning by stages needs a term of the form DO(builder, THEN(stage, stage, ...))")
    builder, improver = (slot.parameter for slot in DO.slots())
    later = term.improver.stages if isinstance(term.improver, THEN) else [term.improver]
    return [(term.builder, builder), *((stage, improver) for stage in later)]


def join(stages: Sequence[Any], cut_short: Container[Term], seconds: float) -> Term:
    """A stage that only the time limit ended gets that time written out, or it would leave none to the next."""

    def bounded(stage: Any) -> Any:
        has_own_time = isinstance(stage, UNTIL) and isinstance(stage.seconds, int | float)
        return UNTIL(seconds, stage) if stage in cut_short and not has_own_time else stage

    first, *later = *map(bounded, stages[:-1]), stages[-1]
    term: Term = DO(first, THEN(*later) if len(later) > 1 else later[0]) if later else first
    return term
