"""How a space calls its user's rules: as machine code where they compile, and otherwise as Python."""

import math
import warnings
from collections.abc import Iterable
from functools import cache, partial
from types import FunctionType
from typing import Any
from weakref import WeakSet

import numpy as np

from salsa.kernel.checked import Checked, number_or_nan, read_only
from salsa.kernel.jit import Floats, compiled
from salsa.kernel.routine import Routine, enter
from salsa.plugin.places import place_of
from salsa.plugin.rules import LARGEST_COST, Rule

_warned: WeakSet[Rule] = WeakSet()
# Python shows a warning once, even if a thousand rules share the function.
_shown: dict[Any, Any] = {}


@compiled
class Rules:
    """The rules of one space. `source` is a compiled object whose method `view()` gives what they judge.

    A list gives each rule its own source.
    If the source has a method `read(answer)`, that makes a float of what a function returned, or NaN if it is unfit.

    The space must list these `routines` in its own. No rule may give a finite cost beyond `most`, either way.
    The layout is the same for any rules and for none, so a space is compiled once for all.
    """

    exist: bool
    count: int
    most: float
    # For each rule, the call of its machine code and that of its Python. Either leaves its answer in `cost`.
    routines: list[Routine]
    uncompiled: list[Routine]
    cost: Floats

    def __init__(self, rules: Iterable[Rule], source: Any, most: float = LARGEST_COST) -> None:
        rules = tuple(rules)
        self.exist, self.count, self.most, self.cost = bool(rules), len(rules), float(most), np.zeros(1)
        unused = [Routine(lambda: None)]  # A compiled list cannot be empty.
        pairs = list(zip(rules, source if isinstance(source, list) else [source] * len(rules), strict=True))
        self.routines = [_compiled_call(*pair, self.cost) for pair in pairs] or unused
        self.uncompiled = [Routine(partial(_call, *pair, self.most, self.cost)) for pair in pairs] or unused

    def answer(self, rule: int) -> float:
        """That of one rule, by its position."""
        routine = self.routines[rule]
        has_answered = routine.argument != 0 and enter(routine.address, routine.argument) != 0
        # Python has the last word, and it can tell the line of an error.
        if not (has_answered and (abs(self.cost[0]) <= self.most or self.cost[0] == math.inf)):
            self.uncompiled[rule].call()
        return float(self.cost[0])

    def total(self) -> float:
        """The sum of all rules on the source's present view. It is inf as soon as one forbids."""
        total = 0.0
        for rule in range(self.count):
            total += self.answer(rule)
            if total == math.inf:
                break
        return total


def _call(rule: Rule, source: Any, most: float, cost: Floats) -> None:
    cost[0] = rule.ask(source, most)


def _compiled_call(rule: Rule, source: Any, cost: Floats) -> Routine:
    if not isinstance(rule.function, FunctionType):
        _warn(rule, "only a function made by `def` or `lambda` can be compiled")
        return Routine(lambda: None)
    kinds: tuple[tuple[str, Any], ...] = tuple((name, type(value)) for name, value in rule.arrays.items())
    call = _call_class(rule.function, kinds, rule.extras, hasattr(source, "read"))()
    vars(call).update({f"given_{place}": value for place, value in enumerate(rule.arrays.values())})
    call.source, call.cost = source, cost
    return Routine(call.run, on_failure=partial(_warn, rule))


@cache
def _call_class(
    function: FunctionType, arrays: tuple[tuple[str, type], ...], extras: tuple[str, ...], reads: bool
) -> type:
    """Arrays and numbers are its fields, so other values need no other machine code. Numba takes no `**arrays`."""
    named = "".join(f", {name}=read_only(self.given_{place})" for place, (name, _) in enumerate(arrays))
    namespace: dict[str, Any] = {"rule": Checked(function), "read_only": read_only, "number_or_nan": number_or_nan}
    given = ", ".join(["read_only(self.source.view())", *(f"self.source.{name}" for name in extras)])
    text = f"def run(self): self.cost[0] = {'self.source.read' if reads else 'number_or_nan'}(rule({given}{named}))"
    exec(compile(text, "<rule>", "exec"), {"__name__": __name__, **namespace}, namespace)
    fields = {"source": object, "cost": Floats} | {f"given_{place}": kind for place, (_, kind) in enumerate(arrays)}
    return compiled(type("RuleCall", (), {"__annotations__": fields, "run": namespace["run"]}))


def _warn(rule: Rule, cause: str) -> None:
    if rule not in _warned:
        _warned.add(rule)
        file, _, line = place_of(rule.function).removesuffix(": ").rpartition(":")
        message = f"the {rule.noun} {rule.name} runs as Python, which is much slower: {cause}"
        warnings.warn_explicit(message, RuntimeWarning, file or "<rule>", int(line or 0), registry=_shown)
