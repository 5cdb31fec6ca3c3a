"""The machines and the resources, and the ways in which a task may use them."""

import re
from collections.abc import Sequence

from salsa.errors import quote
from salsa.plugin.tables import Book, Row, Table, key

from ..instance import LARGEST_NUMBER, Mode
from ..validation import named
from . import cells
from .layouts import MACHINES, MODES, RESOURCES, TASKS
from .times import Times

_AMOUNT_LAST = re.compile(r"(.+?)(?: ?[:=*\u00d7] ?| x ?| ?[(\[]| )(\d+)[)\]]?")
_AMOUNT_FIRST = re.compile(r"(\d+)(?: ?[x*\u00d7] | ?[*\u00d7]| )(.+)")
_DEMAND_TITLE = re.compile(r"(?:uses|demand|needs)[\s_:(\[-]+(\w.*?)[)\]]?", re.IGNORECASE)


class Modes:
    """Without a table `machines`, there are those that the tasks name."""

    def __init__(self, book: Book, times: Times) -> None:
        self.times, self._is_declared = times, bool(book[MACHINES].body)
        self.machines, self.resources = _declared(book[MACHINES], "machine"), _declared(book[RESOURCES], "resource")
        self._machine_names = list(self.machines)
        self._columns = {id(book[layout]): self._demand_columns(book[layout]) for layout in (TASKS, MODES)}

    def of(self, task: Row, rows: Sequence[Row]) -> tuple[Mode, ...]:
        """`rows` are its own in the table `modes`. What one of them leaves empty is as in the task's row."""
        modes = [mode for row in rows or [task] for mode in self._modes(row, task)]
        try:
            return named(modes, self._machine_names)
        except ValueError:
            rows[-1].refuse("mode", "belongs to a task with two modes of one name")
            return tuple(modes)

    def _modes(self, row: Row, task: Row) -> list[Mode]:
        on, timed, priced = (task if row.says_nothing(name) else row for name in ("machine", "duration", "cost"))
        machines: list[int | None] = [*self._machines(on)] or [None]
        durations = self._durations(timed if timed.text("duration") else row, len(machines))
        demands = self._demands(task) | (self._demands(row) if row is not task else {})
        needs = tuple(sorted((resource, amount) for resource, amount in demands.items() if amount))
        cost = 0.0 if priced.says_nothing("cost") else priced.real("cost", low=0, high=LARGEST_NUMBER)
        name = row.text("mode")

        def called(machine: int | None) -> str:
            return f"{name} {self._machine_names[machine or 0]}" if name and len(machines) > 1 else name

        return [
            Mode(name=called(machine), duration=duration, machine=machine, demands=needs, cost=cost)
            for machine, duration in zip(machines, durations, strict=True)
        ]

    def _machines(self, row: Row) -> list[int]:
        numbers = []
        for text in cells.names(row, "machine", self.machines.__contains__):
            name = text if text in self.machines else row.label("machine", "machine", text)
            if name not in self.machines and not self._is_declared:
                self.machines[name] = len(self.machines)
                self._machine_names.append(name)
                if re.search("[,;/]| or ", name):
                    row.note("machine", "was read as one machine; write alternatives as M1|M2")
            if name := row.known("machine", self.machines, "machine", name):
                numbers.append(self.machines[name])
        return numbers

    def _durations(self, row: Row, count: int) -> list[int]:
        """One for all machines, or one for each."""
        if "|" not in row.text("duration"):
            return [self.times.length(row, "duration")] * count
        items = row.items("duration")
        if len(items) != count and row.is_sound("machine"):
            row.refuse("duration", f"has {len(items)} durations for {count} machine{'s' * (count > 1)}")
        lengths = [self.times.length(cells.part(row, "duration", item), "duration") for item in items]
        return lengths if len(lengths) == count else [0] * count

    def _demands(self, row: Row) -> dict[int, int]:
        columns = self._columns[id(row.table)].items()
        demands = {resource: row.whole(column) for resource, column in columns if not row.says_nothing(column)}
        for item in cells.names(row, "uses", lambda text: self._use(text)[0] in self.resources):
            text, amount = self._use(item)
            if not self.resources:
                if row.table.report.is_new("no resources"):
                    advice = 'add it, or read machines from this column with --set columns="TITLE=machine"'
                    advice = advice.replace("TITLE", row.table.header[row.table.columns["uses"]])
                    row.refuse("uses", f"needs a table resources, with the columns resource and capacity; {advice}")
            elif name := row.known("uses", self.resources, "resource", row.label("uses", "resource", text)):
                if self.resources[name] in demands or amount > LARGEST_NUMBER:
                    row.refuse("uses", f"must give {name} one demand, from 0 to {LARGEST_NUMBER:g}")
                demands[self.resources[name]] = amount
        return demands

    def _use(self, text: str) -> tuple[str, int]:
        """Of crane, crew:2, crew (2) or 2 x crew."""
        if text in self.resources or len(text) > 200:
            return text, 1
        last, first = _AMOUNT_LAST.fullmatch(text), _AMOUNT_FIRST.fullmatch(text)
        if first and (not last or first[2] in self.resources):
            return first[2], int(first[1])
        return (last[1], int(last[2])) if last else (text, 1)

    def _demand_columns(self, table: Table) -> dict[int, int]:
        """For each resource that has one, the column that is called `crew` or `uses crew`."""
        numbers, columns = {key(name): number for name, number in self.resources.items()}, dict[int, int]()
        for index, title in enumerate(table.header):
            if title and index in table.ignored and index not in table.titles.hidden:
                name = match[1] if (match := _DEMAND_TITLE.fullmatch(title)) and key(title) not in numbers else title
                number = self.resources.get(name, numbers.get(key(name)))
                if number is not None and columns.setdefault(number, index) != index:
                    table.refuse(f"there are two columns for the resource {quote(name)}", index)
        return columns


def _declared(table: Table, kind: str) -> dict[str, int]:
    taken: dict[str, int] = {}
    for row in table:
        row.new_name(kind, taken, row.label(kind, kind))
    return {name: number for number, name in enumerate(taken)}
