"""The constraints of XCSP3-core: the parts and attributes of each, and the function that states it."""

from collections.abc import Callable, Iterator

from ..integer.statement import Expression
from . import comparing, counting, indexing, packing, tables
from .form import Form, Layout

Meaning = Callable[[Form], Iterator[Expression]]
START = ("startIndex",)


def _parts(tags: str, **with_attributes: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    return {tag: with_attributes.get(tag, ()) for tag in tags.split()}


_EXTREMUM = Layout(_parts("list index condition", list=START, index=("rank",)))
_EXTREMUM_PLACE = Layout(_parts("list condition", list=START), ("rank",))
_ELEMENT = _parts(
    "list matrix index value condition", list=START, matrix=("startRowIndex", "startColIndex"), index=("rank",)
)

CONSTRAINTS: dict[str, tuple[Meaning, Layout]] = {
    "intension": (tables.intension, Layout(_parts("function"))),
    "extension": (tables.extension, Layout(_parts("list supports conflicts"))),
    "regular": (tables.regular, Layout(_parts("list transitions start final"))),
    "mdd": (tables.mdd, Layout(_parts("list transitions"))),
    "instantiation": (tables.instantiation, Layout(_parts("list values"))),
    "clause": (tables.clause, Layout(_parts("list"))),
    "allDifferent": (comparing.all_different, Layout(_parts("list matrix except"), repeated=("list",))),
    "allEqual": (comparing.all_equal, Layout(_parts("list"))),
    "ordered": (comparing.ordered, Layout(_parts("list matrix lengths operator"), ("case",), repeated=("list",))),
    "lex": (comparing.lex, Layout(_parts("list matrix limit operator"), repeated=("list",))),
    "precedence": (comparing.precedence, Layout(_parts("list values", values=("covered",)), ("covered",))),
    "sum": (counting.summed, Layout(_parts("list coeffs condition"))),
    "count": (counting.count, Layout(_parts("list values condition"))),
    "nValues": (counting.n_values, Layout(_parts("list except condition"))),
    "cardinality": (counting.cardinality, Layout(_parts("list values occurs", values=("closed",)))),
    "knapsack": (counting.knapsack, Layout(_parts("list weights profits limit condition"), repeated=("condition",))),
    "minimum": (indexing.extremum, _EXTREMUM),
    "maximum": (indexing.extremum, _EXTREMUM),
    "minimumArg": (indexing.extremum_place, _EXTREMUM_PLACE),
    "maximumArg": (indexing.extremum_place, _EXTREMUM_PLACE),
    "element": (indexing.element, Layout(_ELEMENT)),
    "channel": (indexing.channel, Layout(_parts("list value", list=START), repeated=("list",))),
    "circuit": (indexing.circuit, Layout(_parts("list size", list=START))),
    "noOverlap": (packing.no_overlap, Layout(_parts("origins lengths"), ("zeroIgnored",))),
    "cumulative": (packing.cumulative, Layout(_parts("origins lengths ends heights condition"))),
    "binPacking": (
        packing.bin_packing,
        Layout(_parts("list sizes condition conditions limits loads", conditions=START)),
    ),
}
KINDS = tuple(CONSTRAINTS)
