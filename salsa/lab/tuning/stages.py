"""Taking `DO(t1, THEN(t2, t3))` apart, to tune one stage at a time (Caseau 3.1), and putting it together again."""

from collections.abc import Sequence
from typing import Any

from salsa.errors import InputError
from salsa.language import Sort, Term
from salsa.language.parameters import Parameter
from salsa.search.operators.do import DO
from salsa.search.operators.sequence import THEN

WHOLE_TERM = Parameter(Sort.BUILDER, "", "", usual=("DO",))
WHOLE_TERM_WITHOUT_LNS = Parameter(Sort.BUILDER, "", "", usual=("RESTART",))


def split(term: Term) -> list[tuple[Term, Parameter]]:
    if not isinstance(term, DO):
        raise InputError("tuning by stages needs a term of the form DO(builder, THEN(stage, stage, ...))")
    builder, improver = (slot.parameter for slot in DO.slots())
    later = term.improver.stages if isinstance(term.improver, THEN) else [term.improver]
    return [(term.builder, builder), *((stage, improver) for stage in later)]


def join(stages: Sequence[Any]) -> Term:
    first, *later = stages
    term: Term = DO(first, THEN(*later) if len(later) > 1 else later[0]) if later else first
    return term
