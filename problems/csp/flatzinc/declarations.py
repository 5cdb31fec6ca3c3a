"""Declaring parameters, variables and arrays."""

from bisect import bisect_right
from math import prod
from typing import Any

from salsa.errors import quote

from ..integer.statement import Ranges, Requirement, Variable, call
from .arguments import KINDS, NO_SETS, Meanings
from .model import FlatModel, Output, Term
from .search import variables_among
from .syntax import NO_FLOATS, Annotation, Fault, Names, Parser, Set

BOOLEAN: Ranges = ((0, 1),)
# MiniZinc's own range for an integer without bounds. The product of two fits in 64 bits.
UNBOUNDED: Ranges = ((-2147483646, 2147483646),)


class Declarations:
    def __init__(self, model: FlatModel, meanings: Meanings) -> None:
        self.model, self.meanings = model, meanings
        self.terms, self.values = Names(), Names()

    def read(self, parser: Parser, line: int) -> None:
        length = _length(parser) if parser.skip("array") else None
        is_variable = parser.skip("var")
        is_set = parser.skip("set") and parser.skip("of")
        domain = _domain(parser)
        parser.expect(":")
        name = parser.name()
        if domain is None or (is_set and is_variable):
            raise Fault(f"{name}: {NO_FLOATS if domain is None else NO_SETS}")
        annotations = parser.annotations()
        value: Any
        if parser.skip("=") or not is_variable:
            value = parser.expression()
            kind = "s" if is_set else "b" if domain is BOOLEAN else "t" if is_variable else "c"
            self._check(name, value, kind if length is None else kind.upper(), length)
            if not is_set and domain is not UNBOUNDED:
                self._restrict((value,) if length is None else value, domain, line)
        elif length is None:
            value = self.new_variable(name, domain, line)
        else:
            value = tuple(self.new_variable(f"{name}[{index}]", domain, line) for index in range(1, length + 1))
        parser.expect("")
        self.name(name, value)
        if not is_set:
            self._note_output(name, value, domain is BOOLEAN, annotations)

    def new_variable(self, name: str, domain: Ranges, line: int) -> Variable:
        if not domain:
            self.model.requirements.append(Requirement(0, line))
        variable = self.model.declare(name, domain or BOOLEAN, line)
        if not domain or (domain[0][0] >= 0 and domain[-1][1] <= 1):
            self.meanings.booleans.add(variable)
        return variable

    def name(self, name: str, value: Any) -> None:
        if name in self.values:
            raise Fault(f"{quote(name)} is declared twice")
        self.values[name] = value
        if type(value) is Variable or type(value) is int:
            self.terms[name] = value
        elif type(value) is tuple and Variable not in map(type, value):
            self.meanings.constants.add(id(value))

    def _check(self, name: str, value: Any, kind: str, length: int | None) -> None:
        if self.meanings.misfit(kind, [value]) is not None:
            raise Fault(f"the value of {name} must be {KINDS[kind]}")
        if length is not None and len(value) != length:
            raise Fault(f"{name} is declared with {length:,} entries, but has {len(value):,}")

    def _restrict(self, terms: tuple[Term, ...], domain: Ranges, line: int) -> None:
        for term in terms:
            if not _covers(domain, ((term, term),) if isinstance(term, int) else term.domain):
                self.model.requirements.append(Requirement(call("in", term, domain), line))

    def _note_output(self, name: str, value: Any, is_boolean: bool, annotations: list[Annotation]) -> None:
        for annotation in annotations:
            if annotation.name == "output_var" and not isinstance(value, tuple):
                self.model.outputs.append(Output(name, (value,), is_boolean))
            elif annotation.name == "output_array" and isinstance(value, tuple):
                self.model.outputs.append(Output(name, value, is_boolean, _dimensions(annotation, len(value))))
                self.model.rows.append(variables_among(value))


def _length(parser: Parser) -> int:
    parser.expect("[")
    indices = parser.expression()
    if not (isinstance(indices, Set) and indices.bounds and indices.bounds[0] == 1):
        raise Fault("an array's indices must be a range from 1")
    parser.expect("]", "of")
    return max(indices.bounds[1], 0)


def _domain(parser: Parser) -> Ranges | None:
    """None for a float."""
    if parser.token in ("bool", "int", "float"):
        return {"bool": BOOLEAN, "int": UNBOUNDED, "float": None}[parser.take()]
    if parser.token.isidentifier() and parser.token not in parser.values:
        raise Fault(f"expected a declaration, a constraint or solve, not {quote(parser.token)}")
    values = parser.expression(in_annotation=not parser.token.isidentifier())
    if isinstance(values, Annotation):
        return None
    if not isinstance(values, Set):
        raise Fault("a domain must be a range or a set")
    return values.ranges


def _covers(domain: Ranges, ranges: Ranges) -> bool:
    for first, last in ranges:
        place = bisect_right(domain, first, key=lambda each: each[0])
        if place == 0 or domain[place - 1][1] < last:
            return False
    return True


def _dimensions(annotation: Annotation, length: int) -> Ranges:
    match annotation.arguments:
        case (list(sets),) if all(isinstance(each, Set) and len(each.ranges) <= 1 for each in sets):
            dimensions = tuple(each.bounds or (*each.ranges, (1, 0))[0] for each in sets)
            if prod(min(max(last - first + 1, 0), length + 1) for first, last in dimensions) == length:
                return dimensions
    raise Fault(f"output_array needs a list of ranges that together index {length:,} entries")
