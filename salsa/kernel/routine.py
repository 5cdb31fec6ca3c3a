"""A call whose target is chosen at run time, so that compiled parts combine without being compiled again."""

import ctypes
import threading
from collections.abc import Callable, Iterable
from typing import Any

from salsa.kernel.failures import brief_cause
from salsa.kernel.fingerprint import Fingerprints
from salsa.kernel.glue import ENTRY_POINT, enter, entry_points
from salsa.kernel.jit import compiled, is_compiled, share
from salsa.kernel.layout import Layout

__all__ = ["Routine", "compile_all", "enter"]

_thread = threading.local()
_compiler = threading.Lock()


@compiled
class Routine:
    """Wraps a method that takes no argument and returns a natural number, a bool or None.

    The method runs as Python, whoever calls it, until `compile` succeeds. With `on_failure`, a method that cannot be
    compiled is no error: that function is told why.
    """

    address: int
    argument: int

    def __init__(self, method: Callable[[], Any], on_failure: Callable[[str], None] | None = None) -> None:
        self.method, self.on_failure = method, on_failure
        self.callback = ENTRY_POINT(self._answer_machine_code)
        self.address = ctypes.c_void_p.from_buffer(self.callback).value or 0
        self.argument = 0
        vars(self)["call"] = method

    def call(self) -> int:
        """What machine code runs. In Python, an attribute of the same name takes a shorter way."""
        answer = enter(self.address, self.argument)
        if answer == 0:
            raise RuntimeError
        return answer - 1

    def compile(self, on_compile: Callable[[], None], fingerprints: Fingerprints | None = None) -> None:
        """Switch to machine code, if the method's object allows it. `on_compile` hears of a cache miss."""
        compile_all([self], on_compile, fingerprints)

    def _answer_machine_code(self, _argument: int) -> int:
        try:
            return int(self.method() or 0) + 1
        except BaseException as error:  # It cannot pass through machine code, so it goes round.
            _thread.error = error
            return 0

    def _ask_machine_code(self) -> int:
        answer = enter(self.address, self.argument)
        if answer == 0:
            raise vars(_thread).pop("error", None) or RuntimeError(
                "compiled code raised an exception, as for a wrong index; set NUMBA_DISABLE_JIT=1 to see its traceback"
            )
        return answer - 1


def compile_all(
    routines: Iterable[Routine], on_compile: Callable[[], None], fingerprints: Fingerprints | None = None
) -> None:
    """As `Routine.compile` for each, but what is not in the cache is compiled side by side."""
    wanted: list[tuple[Routine, int, tuple[Layout, str]]] = []
    with _compiler:
        for routine in routines:
            owner: Any = getattr(routine.method, "__self__", None)
            if is_compiled(owner):
                wanted.append((routine, share(owner), (owner._layout, routine.method.__name__)))
        if not wanted:
            return
        fingerprints, causes = fingerprints or Fingerprints(), {}
        needed = [entry for routine, _, entry in wanted if not routine.on_failure]
        addresses = entry_points(needed, fingerprints, on_compile)
        for entry in dict.fromkeys(entry for routine, _, entry in wanted if routine.on_failure):
            try:
                addresses |= entry_points([entry], fingerprints, on_compile)
            except Exception as error:  # On code that was not written for it, Numba fails in many ways.
                causes[entry] = brief_cause(error)
    for routine, argument, entry in wanted:
        if entry in addresses:
            routine.argument, routine.address = argument, addresses[entry]
            vars(routine)["call"] = routine._ask_machine_code
        elif routine.on_failure:
            routine.on_failure(causes[entry])
