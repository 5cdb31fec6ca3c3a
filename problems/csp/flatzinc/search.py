"""The search annotations, as phases. Any annotation may be ignored, as restarts and warm starts are."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..integer.statement import VALUE_RULES, VARIABLE_RULES, Phase, Variable
from .syntax import Annotation

_NEAREST = {
    "most_constrained": "first_fail",
    "size": "first_fail",
    "indomain_middle": "indomain_median",
    "indomain_interval": "indomain_split",
    "indomain_split_random": "indomain_split",
    "outdomain_median": "indomain_split",
    "outdomain_random": "indomain_random",
}


def phases_of(annotations: Iterable[Any]) -> Iterator[Phase]:
    for annotation in annotations:
        match annotation:
            case Annotation("seq_search", (list(parts),)):
                yield from phases_of(parts)
            case Annotation("int_search" | "bool_search", (tuple(terms), variable_rule, value_rule, *_)):
                if variables := variables_among(terms):
                    yield Phase(
                        variables,
                        _rule(variable_rule, VARIABLE_RULES, "dom_w_deg"),
                        _rule(value_rule, VALUE_RULES, "indomain_min"),
                    )


def variables_among(terms: Iterable[Any]) -> tuple[Variable, ...]:
    return tuple(dict.fromkeys(term for term in terms if isinstance(term, Variable)))


def _rule(given: Any, known: tuple[str, ...], otherwise: str) -> str:
    name = _NEAREST.get(given.name, given.name) if isinstance(given, Annotation) else ""
    return name if name in known else otherwise
