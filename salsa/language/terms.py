"""Immutable terms. A term is checked as it is made, whether from text or in Python."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, NamedTuple, TypeVar, cast, dataclass_transform

import attrs

from salsa.errors import InputError, suggest
from salsa.io.text import MEGABYTE
from salsa.language.parameters import Parameter, Percent, Sort, normalise
from salsa.language.pickling import from_flat
from salsa.language.swaps import nearest_order

DEEPEST = 200

OPERATORS: dict[str, type["Term"]] = {}

Operator = TypeVar("Operator", bound=type["Term"])


class ArgumentError(InputError):
    """Says which argument is wrong, so that the reader can point at it."""

    def __init__(self, message: str, field: str = "", index: int = 0) -> None:
        super().__init__(message)
        self.field, self.index = field, index


class Slot(NamedTuple):
    """A parameter with what attrs knows of it."""

    field: str
    parameter: Parameter
    default: Any
    named_only: bool

    @property
    def name(self) -> str:
        return self.field.rstrip("_")

    @property
    def label(self) -> str:
        """What stands before its argument in the canonical form."""
        return f"{self.name}=" if self.named_only else ""

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING


@attrs.frozen(repr=False)
class Term:
    """An operator applied to arguments. It holds no run state, so it can be hashed, pickled and reused."""

    SORT: ClassVar[Sort]
    # Whether it may be written without brackets.
    BARE: ClassVar[bool] = False
    # Whether synthesis may use it.
    BRED: ClassVar[bool] = True
    # For a number: whether its user must tell it how each use went.
    ADAPTS: ClassVar[bool] = False

    has_holes: bool = attrs.field(init=False, eq=False)
    sort: Sort = attrs.field(init=False, eq=False)
    _depth: int = attrs.field(init=False, eq=False)
    _size: int = attrs.field(init=False, eq=False)

    def __attrs_post_init__(self) -> None:
        depth, size, has_holes = 1, len(type(self).__name__) + 1, isinstance(self, Hole)
        for slot, index, argument in self.arguments():
            if fault := _fault(slot, argument):
                message = f"{type(self).__name__}'s {slot.name} {fault}"
                if call := reordered(type(self), {each.field: getattr(self, each.field) for each in self.slots()}):
                    message = f"the arguments are swapped: write {call}. {message.partition('; ')[0]}"
                raise ArgumentError(message, slot.field, index)
            has_holes |= isinstance(argument, Term) and argument.has_holes
            depth = max(depth, argument._depth + 1) if isinstance(argument, Term) else depth
            size += argument._size if isinstance(argument, Term) else len(str(argument).encode())
            size += len(f", {slot.name}=") if slot.named_only else 1 + isinstance(argument, Term)
        if depth > DEEPEST:
            raise ArgumentError(f"the term is nested deeper than {DEEPEST}")
        if size > MEGABYTE:
            raise ArgumentError("the term expands to more than 1 MB")
        object.__setattr__(self, "has_holes", has_holes)
        self.check()
        for name, value in (("sort", self.derive_sort()), ("_depth", depth), ("_size", size)):
            object.__setattr__(self, name, value)

    def check(self) -> None:
        """Raise `ArgumentError` if arguments that are right by themselves do not fit together."""

    def derive_sort(self) -> Sort:
        return self.SORT

    def idle_fields(self) -> tuple[str, ...]:
        """Those that have no effect, given the other arguments. Synthesis spends no runs on them."""
        return ()

    def extremes(self, size: Callable[[], int] | None = None) -> tuple[float | Percent, ...]:
        """For a number: the least and the greatest value that it can give, on an instance of this size or of any."""
        raise NotImplementedError

    @classmethod
    @cache
    def slots(cls) -> tuple[Slot, ...]:
        fields = sorted((field for field in attrs.fields(cls) if field.init), key=lambda field: field.kw_only)
        return tuple(Slot(f.name, f.metadata["parameter"], f.default, f.kw_only) for f in fields)

    def arguments(self) -> Iterator[tuple[Slot, int, Any]]:
        """Each argument with its slot and its index there. One that is optional and not given is left out."""
        for slot in self.slots():
            held = getattr(self, slot.field)
            if not ((slot.named_only or held is None) and held == slot.default):
                for index, argument in enumerate(held if slot.parameter.many else [held]):
                    yield slot, index, argument

    def mapped(self, change: Callable[[Slot, Any], Any]) -> "Term":
        """The same operator, with each of its `arguments` changed."""
        return attrs.evolve(self, **{slot.field: change(slot, argument) for slot, _, argument in self.arguments()})

    def __repr__(self) -> str:
        return flat(self)

    def __reduce__(self) -> tuple[Callable[..., "Term"], tuple[type, str]]:
        return _unpickle, (type(self), str(self))


class Variadic(Term):
    """A term whose positional arguments all fill one parameter."""

    __slots__ = ()

    def __init__(self, *arguments: Any, **named: Any) -> None:
        if not arguments:
            raise ArgumentError(f"{type(self).__name__} needs at least one argument")
        self.__attrs_init__(tuple(map(normalise, arguments)), **named)  # type: ignore[attr-defined]

    def parts(self) -> tuple[Any, ...]:
        return tuple(argument for slot, _, argument in self.arguments() if not slot.named_only)

    def named(self) -> dict[str, Any]:
        return {slot.field: argument for slot, _, argument in self.arguments() if slot.named_only}

    def mapped(self, change: Callable[[Slot, Any], Any]) -> Term:
        changed = [(slot, change(slot, argument)) for slot, _, argument in self.arguments()]
        named = {slot.field: argument for slot, argument in changed if slot.named_only}
        return type(self)(*(argument for slot, argument in changed if not slot.named_only), **named)


class Hole(Term):
    """Stands where tuning will put something. A term with holes cannot run."""

    __slots__ = ()
    BRED = False

    def examples(self) -> tuple[Any, ...]:
        """What it may become, as far as that can be listed. Each must suit the hole's place."""
        return ()

    def extremes(self, size: Callable[[], int] | None = None) -> tuple[float | Percent, ...]:
        first = next(iter(self.examples()), 1)
        return first.extremes(size) if isinstance(first, Term) else (first,)


@dataclass_transform(frozen_default=True)
def operator(cls: Operator) -> Operator:
    """Declare an operator. Its class name is its name in term files, and its docstring is its manual."""
    declared = attrs.frozen(cls, repr=False, init=not issubclass(cls, Variadic), getstate_setstate=False)
    OPERATORS[cls.__name__] = declared
    return declared


def flat(term: Term, names: Mapping[Term, str] | None = None) -> str:
    """The canonical form, on one line. Sub-terms with `names` go by them."""
    text = ""
    for slot, _, argument in term.arguments():
        if text:
            text += ", " if searches(argument) or slot.named_only else ","
        known = names.get(argument) if names else None
        text += slot.label + (known or (flat(argument, names) if isinstance(argument, Term) else str(argument)))
    return type(term).__name__ + ("" if term.BARE and not text else f"({text})")


def searches(argument: object) -> bool:
    return isinstance(argument, Term) and Sort.IMPROVER.admits(argument.sort)


def reordered(operator: type[Term], given: Mapping[str, Any]) -> str:
    """The call with its arguments in the nearest order that suits them, if one is of the wrong kind for its place."""
    slots = [slot for slot in operator.slots() if not slot.named_only]
    arguments = [normalise(given.get(slot.field, slot.default)) for slot in slots]
    if any(map(_is_misplaced, slots, arguments)) and (in_order := nearest_order(slots, arguments, _fault)):
        return abridged(operator, in_order)
    return ""


def abridged(operator: type[Term], arguments: Sequence[object]) -> str:
    """As in `UNTIL(30, LNS(...))`."""
    shown = (
        f"{type(each).__name__}(...)" if isinstance(each, Term) and len(str(each)) > 20 else str(each)[:40]
        for each in arguments
    )
    return f"{operator.__name__}({', '.join(shown)})"


def _is_misplaced(slot: Slot, argument: object) -> bool:
    """A number that is only out of range is not, even if it would suit another place."""
    if isinstance(argument, Term):
        is_in_place = argument.sort is slot.parameter.sort
    else:
        is_in_place = isinstance(argument, int | float | Percent) and slot.parameter.sort in (
            Sort.NUMBER,
            Sort.HEURISTIC,
        )
    return not is_in_place and bool(_fault(slot, argument))


def _fault(slot: Slot, argument: object) -> str:
    parameter = slot.parameter
    wanted = f"must be {parameter.expectation}"
    if parameter.sort is Sort.ANYTHING:
        return "" if type(argument) in (int, float, Percent, str) or isinstance(argument, Term) else wanted
    if isinstance(argument, Hole) and (argument.examples() or parameter.sort.admits(argument.sort)):
        return next(filter(None, (_fault(slot, example) for example in argument.examples())), "")
    if isinstance(argument, Term):
        name = type(argument).__name__
        if not parameter.sort.admits(argument.sort):
            hint = "; put it after a builder, in DO(builder, improver)"
            misplaced = (parameter.sort, argument.sort) == (Sort.BUILDER, Sort.IMPROVER)
            return f"{wanted}, but this {name} is {argument.sort.with_article}{hint if misplaced else ''}"
        if parameter.sort is Sort.HEURISTIC and not parameter.may_be_randomised:
            return f"{wanted}, not {name}"
        if parameter.sort is not Sort.NUMBER:
            return ""
        if argument.ADAPTS and not parameter.adapts:
            return f"{wanted}; only the size of an LNS can be {name}"
        if not parameter.drawn and len(argument.extremes()) > 1:
            return f"must be a fixed number, not {name}"
        allowed = all(map(parameter.allows_number, argument.extremes()))
    elif parameter.sort is Sort.NUMBER:
        allowed = parameter.allows_number(argument)
    else:
        allowed = parameter.sort in (Sort.HEURISTIC, Sort.WORD) and parameter.allows_name(argument)
    if allowed:
        return ""
    hint = suggest(argument, parameter.words) if isinstance(argument, str) else ""
    return f"{wanted}, not {str(argument)[:40]}{hint if 'did you' in hint else ''}"


def _unpickle(_operator: type, text: str) -> Term:
    """Naming the class imports the operators. Pickles name this function, so it must keep its name and its module."""
    return cast(Term, from_flat(text, OPERATORS))
