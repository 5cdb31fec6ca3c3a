"""How users know the parts of a model, and find them in a result."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from numbers import Integral
from typing import Any
from uuid import uuid4

import attrs

from salsa.errors import InputError, quote, suggest
from salsa.plugin import as_text, shown


class Handle(int):
    """A task, a machine or a resource. It is also the number by which rules know it. `name` is as it was given."""

    name: Any
    kind: str
    owner: str

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name}>"

    def __str__(self) -> str:
        return str(self.name)


class Register:
    """The tasks, the machines or the resources of a model."""

    def __init__(self, kind: str) -> None:
        self.kind, self._owner = kind, uuid4().hex
        self.handles: list[Handle] = []
        self.texts: list[str] = []
        self._numbers: dict[str, int] = {}
        self._has_numerals = False

    def free_name(self) -> str:
        name = f"{self.kind[0].upper()}{len(self.handles)}"
        while name in self._numbers:
            name += "'"
        return name

    def has(self, name: Any) -> bool:
        return as_text(name) in self._numbers

    def add(self, name: Any) -> Handle:
        text = as_text(name)
        if not text or text in self._numbers:
            raise ValueError(f"each {self.kind} needs a name of its own")
        handle = Handle(len(self.handles))
        handle.name, handle.kind, handle.owner = name, self.kind, self._owner
        self._numbers[text] = len(self.handles)
        self._has_numerals |= text.isdecimal()
        self.handles.append(handle)
        self.texts.append(text)
        return handle

    def number(self, given: Any) -> int:
        """Of a handle or a name. A plain number is a position only where no name could be meant."""
        if isinstance(given, Handle):
            if given.kind != self.kind:
                raise ValueError(f"{quote(str(given))} is a {given.kind}, not a {self.kind}")
            if given.owner != self._owner or given >= len(self.handles):
                raise ValueError(f"the {self.kind} {quote(str(given))} belongs to another model")
            return int(given)
        if (text := as_text(given)) in self._numbers:
            return self._numbers[text]
        if isinstance(given, Integral) and not self._has_numerals and 0 <= int(given) < len(self.handles):
            return int(given)
        advice = suggest(text, self._numbers) or f"; add it first, with {self.kind}(...)"
        raise ValueError(f"{shown(given)} is not a known {self.kind}{advice}")


@attrs.frozen(kw_only=True)
class ScheduledTask:
    """The task, its machine and its job are as they were named. `tardiness` is a number even where times are dates."""

    task: Any
    start: int | datetime
    end: int | datetime
    mode: str
    machine: Any
    job: Any
    tardiness: int


class UnknownTask(InputError, KeyError):
    __str__ = InputError.__str__


class Timetable(Mapping[Any, ScheduledTask]):
    """By the handle or the name of each task."""

    def __init__(self, tasks: Register, rows: Sequence[ScheduledTask]) -> None:
        self._tasks, self._rows = tasks, rows

    def __getitem__(self, task: Any) -> ScheduledTask:
        try:
            return self._rows[self._tasks.number(task)]
        except ValueError as cause:
            raise UnknownTask(str(cause)) from None
        except IndexError:
            raise UnknownTask(f"the task {task} was added after this schedule was made") from None

    def __iter__(self) -> Iterator[Handle]:
        return iter(self._tasks.handles[: len(self)])

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self._rows))
