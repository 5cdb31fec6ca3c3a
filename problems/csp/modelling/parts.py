"""The parts of a statement as Python builds them: checked, kept flat, and folded where they are constant."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from operator import is_
from typing import Any, Self

import numpy as np

from salsa.plugin import is_several, shown

from ..integer.evaluation import Evaluation, Undefined
from ..integer.statement import MOST_NESTING, Call, Expression, Variable, call
from .places import refusal

LARGEST_CONSTANT = 10**18
CONNECTIVES = ("and", "or", "xor")
TOP_LEVEL_ONLY = {"regular": "Regular", "circuit": "a circuit"}


class Part:
    """An expression of the statement, with what must be known to use it in another.

    `owner` stands for the model, and is None without variables. `top_only` names a constraint in it that can only be
    required. A chain such as `a + b + c` keeps its `links` until its `node` is wanted: each step then takes constant
    time, and the whole becomes one flat call.
    """

    __slots__ = ("_node", "chain", "depth", "is_truth", "links", "owner", "top_only")
    _node: Expression | None
    chain: str | None
    links: tuple[tuple[int, "Part"], ...]

    def __init__(self, node: Expression | None, owner: object = None, is_truth: bool = False) -> None:
        self._node, self.owner, self.is_truth = node, owner, is_truth
        self.depth, self.top_only, self.chain, self.links = 0, "", None, ()

    @classmethod
    def of(cls, value: Any) -> Self:
        if isinstance(value, cls):
            return value
        number = whole(value)
        return cls(number, is_truth=number in (0, 1))

    @classmethod
    def truth(cls, value: Any) -> Self:
        part = cls.of(value)
        if not part.is_truth:
            advice = "compare it with something, and put comparisons in brackets, as in (x == 1) | (y > 2)"
            raise refusal(f"{part!r} is a number where a constraint or a Boolean is needed; {advice}")
        return part

    @classmethod
    def applied(cls, name: str, *arguments: Any, is_truth: bool = False) -> Self:
        """An argument is a part, a tuple of arguments, or what the statement holds as it is."""
        made = cls(None, is_truth=is_truth)
        made._node = Call(name, made._lowered(arguments))
        made.top_only = TOP_LEVEL_ONLY.get(name, "")
        return made._folded()

    @classmethod
    def chained(cls, name: str, links: Iterable[tuple[int, "Part"]]) -> Self:
        """Each link has a factor, which is 1 but in a sum."""
        made = cls(None, is_truth=name in CONNECTIVES)
        made.chain, made.links = name, tuple(links)
        for _, part in made.links:
            made._include(part, part.depth + (part.chain != name), keeps_top=name == "and")
        return made._folded()

    @property
    def node(self) -> Expression:
        if self._node is None:
            self._node = self._flat()
        return self._node

    def _lowered(self, argument: Any) -> Any:
        if isinstance(argument, tuple):
            lowered = [each if type(each) is int else self._lowered(each) for each in argument]
            return argument if all(map(is_, lowered, argument)) else tuple(lowered)
        if not isinstance(argument, Part):
            return argument
        self._include(argument, argument.depth + 1)
        return argument.node

    def _include(self, part: "Part", depth: int, keeps_top: bool = False) -> None:
        if part.owner is not None:
            if self.owner is not None and self.owner is not part.owner:
                raise refusal(f"{part!r} belongs to another model than the rest of this expression")
            self.owner = part.owner
        if part.top_only:
            if not keeps_top:
                raise refusal(f"{part.top_only} can only be added to the model, not used inside another expression")
            self.top_only = part.top_only
        if depth > MOST_NESTING:
            advice = "give an inner part a variable of its own"
            raise refusal(f"the expression is nested deeper than the limit of {MOST_NESTING}; {advice}")
        self.depth = max(self.depth, depth)

    def _folded(self) -> Self:
        if self.owner is None:
            with suppress(Undefined):
                return self.of(Evaluation(()).value(self.node))
        return self

    def _flat(self) -> Call:
        """A piece of the chain may be used many times, as after `s = s + s`. It is visited once all the same."""
        pieces, leaves = self._pieces()
        factors = dict.fromkeys([*pieces, *leaves], 0) | {self: 1}
        for piece in pieces:
            for factor, part in piece.links:
                factors[part] += factor * factors[piece]
        if self.chain == "sum":
            terms = [(whole(factors[leaf]), leaf.node) for leaf in leaves if type(leaf.node) is not int]
            constant = sum(factors[leaf] * leaf.node for leaf in leaves if type(leaf.node) is int)
            terms += [(1, whole(constant))] if constant or not terms else []
            return call("sum", *zip(*terms, strict=True))
        kept = [leaf.node for leaf in leaves if self.chain != "xor" or factors[leaf] % 2]
        return call(str(self.chain), tuple(kept or [int(self.chain == "and")]))

    def _pieces(self) -> tuple[list["Part"], list["Part"]]:
        """The pieces of this chain, each before those that it holds, and its other parts in reading order."""
        pieces, leaves, seen = list[Part](), list[Part](), set[Part]()
        waiting: list[tuple[Part, bool]] = [(self, False)]
        while waiting:
            part, is_done = waiting.pop()
            if is_done:
                pieces.append(part)
            elif part not in seen:
                seen.add(part)
                if part.chain == self.chain:
                    waiting.append((part, True))
                    waiting += [(inner, False) for _, inner in reversed(part.links)]
                else:
                    leaves.append(part)
        return pieces[::-1], leaves

    def __getstate__(self) -> tuple[None, dict[str, Any]]:
        """Without the links, which would be too deep for pickle."""
        kept = {name: getattr(self, name) for name in Part.__slots__}
        return None, kept | {"_node": self.node, "chain": None, "links": ()}

    def __repr__(self) -> str:
        return _text(self.node, depth=5)


def whole(value: Any) -> int:
    """A plain int, from any kind of whole number."""
    if type(value) is not int:
        value = _converted(value)
    if abs(value) > LARGEST_CONSTANT:
        raise refusal(f"a constant is beyond the limit of {LARGEST_CONSTANT:.0e} either way")
    return int(value)


def _converted(value: Any) -> int:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Part):
        if type(value.node) is not int:
            raise refusal(f"a constant is needed here, not {value!r}")
        return value.node
    if not isinstance(value, Real | Decimal | np.bool_):
        raise refusal(f"expected a whole number or an expression, not {shown(value)}")
    number: Any = value
    with suppress(ValueError, OverflowError):
        if int(number) == number:
            return int(number)
    raise refusal(f"{shown(value)} is not a whole number; scale the data, or round it")


def flattened(given: Any) -> Iterator[Any]:
    """The entries of arrays, lists and generators, however they are nested."""
    if isinstance(given, Part) or not is_several(given):
        yield given
    else:
        for entry in rows_of(given):
            yield from flattened(entry)


def rows_of(given: Any) -> list[Any]:
    if isinstance(given, Mapping):  # Its keys would pass for constants.
        raise refusal("expected a list or an array, not a dict; give its .values()")
    if not is_several(given):
        raise refusal(f"expected a list or an array, not {shown(given)}")
    return list(np.asanyarray(given).tolist() if hasattr(given, "__array__") else given)


def _text(node: Any, depth: int) -> str:
    if isinstance(node, Variable):
        return node.name
    if isinstance(node, Call):
        return f"{node.name}({_text(node.arguments, depth)[1:-1]})"
    if isinstance(node, tuple):
        entries = [_text(entry, depth - 1) for entry in node[: min(depth, 4)]]
        return f"[{', '.join(entries + ['...'] * (len(entries) < len(node)))}]"
    return str(node) if isinstance(node, int) else "..."
