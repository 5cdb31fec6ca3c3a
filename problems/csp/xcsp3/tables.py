"""Constraints that are given by an expression, by tuples or by an automaton."""

import re
from collections.abc import Iterator

import numpy as np

from salsa.errors import quote

from .. import notation
from ..elements import Element
from ..integer.statement import Automaton, Expression, call
from ..network import Relation
from .declarations import SYMBOL
from .form import Form

_TRANSITION = re.compile(r"\s*\(\s*([^\s(),]+)\s*,\s*([^\s(),]+)\s*,\s*([^\s(),]+)\s*\)")


def intension(form: Form) -> Iterator[Expression]:
    yield form.term("function")


def clause(form: Form) -> Iterator[Expression]:
    yield call("or", form.terms("list"))


def instantiation(form: Form) -> Iterator[Expression]:
    terms = form.terms("list")
    for term, value in zip(terms, form.constants("values", like=terms), strict=True):
        yield call("eq", term, value)


def extension(form: Form) -> Iterator[Expression]:
    terms, table = form.some("list"), form.part(form.one_of("supports", "conflicts"))
    if len(terms) == 1 and form.once((table, "bare"), lambda: "(" not in table.text()):
        inside = call("in", terms[0], form.once(table, lambda: notation.ranges(_numbered(form, table).split(), table)))
        yield inside if table.tag == "supports" else call("not", inside)
    else:
        yield call("table", terms, form.once((table, len(terms)), lambda: _relation(form, table, len(terms))))


def regular(form: Form) -> Iterator[Expression]:
    def build() -> Automaton:
        start, finals = form.part("start").words(), form.part("final").words()
        if len(start) != 1:
            raise form.part("start").error("<start> must name one state")
        states = {start[0]: 0}
        transitions = np.array(_transitions(form, states), np.int64).reshape(-1, 3)
        for name in finals:
            if name not in states:
                raise form.part("final").error(f"the state {quote(name)} is in no transition")
        if len(transitions) and 0 not in transitions[:, ::2]:
            raise form.part("start").error(f"the state {quote(start[0])} is in no transition")
        return Automaton(transitions, 0, frozenset(states[name] for name in finals))

    yield call("regular", form.terms("list"), form.once(form.element, build))


def mdd(form: Form) -> Iterator[Expression]:
    def build() -> Automaton:
        transitions = _transitions(form, {})
        sources, targets = {row[0] for row in transitions}, {row[2] for row in transitions}
        if len(sources - targets) != 1 or not targets - sources:
            raise form.part("transitions").error("an <mdd> must have one root, and a terminal node")
        return Automaton(np.array(transitions, np.int64), min(sources - targets), frozenset(targets - sources))

    yield call("regular", form.terms("list"), form.once(form.part("transitions"), build))


def _numbered(form: Form, table: Element) -> str:
    """Its text, with each symbol as its number."""
    symbols = form.builder.statement.symbols
    return SYMBOL.sub(lambda match: str(symbols.get(match[0], match[0])), table.text()) if symbols else table.text()


def _relation(form: Form, table: Element, arity: int) -> Relation:
    text = _numbered(form, table).strip()
    if text and (text[0], text[-1]) != ("(", ")"):
        raise table.error(f"the tuples must be written like (0,1)(2,3), not {quote(text)}")
    if text and text[1:-1].rstrip()[-1:] in ("", "("):
        raise table.error("the last tuple is empty")
    return Relation(notation.tuples(table, text[1:-1], arity, r"\s*,\s*", r"\)\s*\("), table.tag == "supports")


def _transitions(form: Form, states: dict[str, int]) -> list[tuple[int, int, int]]:
    """It numbers the states as it meets them."""
    part, symbols = form.part("transitions"), form.builder.statement.symbols
    text, position, rows = part.text().rstrip(), 0, []
    while position < len(text):
        match = _TRANSITION.match(text, position)
        if not match or not (match[2] in symbols or re.fullmatch(notation.NUMBER, match[2])):
            raise part.error(f"{quote(text[position : position + 99].strip())} is not a transition such as (a,0,b)")
        source, target = states.setdefault(match[1], len(states)), states.setdefault(match[3], len(states))
        rows.append((source, symbols[match[2]] if match[2] in symbols else int(match[2]), target))
        position = match.end()
    form.builder.spend(3 * len(rows), part)
    return rows
