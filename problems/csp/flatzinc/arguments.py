"""Finding what a constraint means, once its arguments have been checked."""

from collections.abc import Callable, Sequence
from typing import Any

from salsa.errors import quote

from ..integer.statement import Expression, Variable
from .builtins import BUILTINS, TAKE_A_RESULT, Meaning, implied, reified
from .model import Term
from .natives import Natives
from .syntax import NO_FLOATS, Fault, Set

KINDS = {
    "c": "a constant",
    "t": "an integer",
    "b": "a Boolean",
    "s": "a constant set",
    "C": "an array of constants",
    "T": "an array of integers",
    "B": "an array of Booleans",
    "S": "an array of constant sets",
}
NO_SETS = "set variables are not supported; compile the model with salsa's MiniZinc library, which makes them Booleans"
# A short file could otherwise name a long array so often that memory runs out.
MOST_ENTRIES = 50_000_000


class Meanings:
    """`booleans` are the terms that can only be 0 or 1. `constants` has the `id` of each named array of constants."""

    def __init__(self) -> None:
        self.booleans: set[Term] = {0, 1}
        self.constants: set[int] = set()
        self.entries = 0
        self.plain = BUILTINS | Natives().meanings()
        self.found: dict[tuple[str, int], Meaning] = {}

    def truth(self, name: str, arguments: Sequence[Any]) -> Expression:
        kinds, make = self.found.get((name, len(arguments))) or self._find(name, len(arguments))
        if (wrong := self.misfit(kinds, arguments)) is not None:
            raise Fault(f"argument {wrong + 1} of {name} must be {KINDS[kinds[wrong]]}")
        try:
            return make(*arguments)
        except Fault as fault:
            raise Fault(f"{name}: {fault}") from None

    def misfit(self, kinds: str, arguments: Sequence[Any]) -> int | None:
        """The place of the first argument that is not of its kind."""
        for place, argument in enumerate(arguments):
            kind, given = kinds[place], type(argument)
            if given is Variable or given is int:
                fits = kind == "t" or (argument in self.booleans if kind == "b" else kind == "c" and given is int)
            elif given is not tuple:
                fits = kind == "s" if given is Set else kind == "S" and all(type(each) is Set for each in argument)
            elif kind in "CT" and id(argument) in self.constants:
                fits = True
            else:
                self.entries += len(argument)
                if self.entries > MOST_ENTRIES:
                    raise Fault(f"the constraints' arrays have more than the limit of {MOST_ENTRIES:,} entries")
                if kind == "B":
                    fits = self.booleans.issuperset(argument)
                else:
                    fits = kind == "T" or (kind == "C" and Variable not in map(type, argument))
                    fits = fits or (kind == "S" and not argument)
            if not fits:
                return place
        return None

    def _find(self, name: str, count: int) -> Meaning:
        stem, _, ending = name.rpartition("_")
        if name in self.plain:
            meaning = self.plain[name]
            if name in TAKE_A_RESULT and count != len(meaning[0]):
                meaning = _with_result(meaning, reified)
        elif stem in self.plain and ending in ("reif", "imp"):
            meaning = _with_result(self.plain[stem], reified if ending == "reif" else implied)
        else:
            words = name.split("_")
            hint = "compile the model with salsa's MiniZinc library"
            hint = NO_FLOATS if "float" in name else NO_SETS if "set" in words else hint
            raise Fault(f"the constraint {quote(name)} is not supported: {hint}")
        if count != len(meaning[0]):
            raise Fault(f"{name} takes {len(meaning[0])} arguments, not {count}")
        self.found[name, count] = meaning
        return meaning


def _with_result(meaning: Meaning, join: Callable[[Expression, Term], Expression]) -> Meaning:
    kinds, make = meaning
    return kinds + "b", lambda *arguments: join(make(*arguments[:-1]), arguments[-1])
