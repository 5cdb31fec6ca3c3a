"""From tables to a workload."""

from collections.abc import Sequence
from pathlib import Path

import attrs

from salsa.errors import InputError
from salsa.plugin.tables import Book, Row

from ..instance import LARGEST_NUMBER, MOST_TASKS, Machine, Precedence, Resource, Task, Workload
from ..objective import doubts
from ..options import Options
from ..overrides import ADVICE
from ..setups import Setups
from ..validation import TaskError, completed
from .calendars import Calendars
from .layouts import JOBS, LAYOUTS, MACHINES, MODES, RESOURCES, SETUPS, TASKS
from .modes import Modes
from .names import TaskNames
from .precedences import read_precedences
from .settings import Settings
from .setups import read_setups
from .times import Times


def read(path: Path, options: Options) -> Workload:
    with Book(path, LAYOUTS, options) as book:
        table = book[TASKS]
        if not 1 <= len(table.body) <= MOST_TASKS:
            raise InputError(f"{table.grid.place}: there must be from 1 to {MOST_TASKS:,} tasks")
        if "duration" not in table.columns and "duration" not in book[MODES].columns:
            advice = 'name another header with --set columns="HEADER=duration"'
            raise InputError(f"{table.header_place}: the header lacks duration; {advice}")
        table.conventions.identifiers.update(("job", "machine", "after", "family", "to", "uses", "mode", "initial"))
        reader = _Reader(book, options)
        draft, setups, horizon = reader.draft()
    try:
        workload = completed(attrs.evolve(draft, remarks=tuple(book.remarks)), setups, horizon)
    except InputError as error:
        row = f", row {reader.rows[error.task].number}" if isinstance(error, TaskError) else ""
        raise InputError(f"{table.grid.place if row else path}{row}: {error}") from None
    return attrs.evolve(workload, remarks=(*workload.remarks, *doubts(workload, ADVICE)))


class _Reader:
    def __init__(self, book: Book, options: Options) -> None:
        self.book, self.rows, self.settings = book, list(book[TASKS]), Settings(book, options)
        self.names, self.times = TaskNames(self.rows), Times(book, self.settings.origin())
        self.modes, self.families = Modes(book, self.times), dict[str, int]()

    def draft(self) -> tuple[Workload, list[Setups], int | None]:
        book, modes, times, weights = self.book, self.modes, self.times, self.settings.weights()
        mode_rows: dict[int | None, list[Row]] = {}
        for row in book[MODES]:
            mode_rows.setdefault(self.names.number(row, "task"), []).append(row)
        tasks = [self._task(number, mode_rows.get(number, [])) for number in range(len(self.rows))]
        precedences = read_precedences(book, self.rows, self.names, times)
        if weights.tardiness:
            self._note_shared_dues(tasks)
        self._apply_jobs(tasks, precedences)
        initials = {row.label("machine", "machine"): self._initial(row) for row in book[MACHINES]}
        capacities = {row.label("resource", "resource"): row.whole("capacity") for row in book[RESOURCES]}
        setups, positions = read_setups(book[SETUPS], times, modes.machines, list(self.families))
        calendars = Calendars(book, times, {"machine": modes.machines, "resource": modes.resources})
        horizon = self.settings.horizon(times)
        if horizon is None and calendars.repeat and times.origin:
            horizon = calendars.enough_time(_lengths(tasks, precedences, setups))
            book.remarks.append(
                f"weekly breaks were laid out for {horizon // (24 * 60):,} days, within which all tasks must end;"
                " change that with --set horizon=DATE"
            )
        breaks = calendars.breaks(horizon or 0)
        times.note_doubts()
        draft = Workload(
            tasks=tuple(tasks),
            precedences=tuple(precedences),
            machines=tuple(
                Machine(name=name, breaks=breaks["machine", name], setup=setup, initial=initials.get(name))
                for name, setup in zip(modes.machines, positions, strict=True)
            ),
            resources=tuple(
                Resource(name=name, capacity=capacities[name], breaks=breaks["resource", name])
                for name in modes.resources
            ),
            families=tuple(self.families),
            weights=weights,
            origin=times.origin,
        )
        return draft, setups, horizon

    def _task(self, number: int, mode_rows: Sequence[Row]) -> Task:
        row = self.rows[number]
        if (start := self.times.time(row, "start")) is not None:
            row.note("start", "was read as a fixed start, and the rest likewise; for an earliest one, use release")
        return Task(
            name=self.names.names[number],
            modes=self.modes.of(row, mode_rows),
            release=self._release(row),
            deadline=self.times.time(row, "deadline", ends=True),
            due=self.times.time(row, "due", ends=True, may_be_past=True),
            weight=_weight(row, 1.0),
            start=start,
            job=self.names.jobs[number],
            family=self._family(row, "family"),
        )

    def _release(self, row: Row) -> int:
        return max(0, self.times.time(row, "release", may_be_past=self.times.has_dates) or 0)

    def _family(self, row: Row, column: str) -> int:
        name = "" if row.says_nothing(column) else row.label(column, "family")
        return self.families.setdefault(name, len(self.families))

    def _initial(self, row: Row) -> int | None:
        return None if row.says_nothing("initial") else self._family(row, "initial")

    def _note_shared_dues(self, tasks: Sequence[Task]) -> None:
        first: dict[tuple[str, int], int] = {}
        for number, task in enumerate(tasks):
            if task.job and task.due is not None and first.setdefault((task.job, task.due), number) != number:
                advice = "to count a late job once, give the date to its last task alone, or in a table jobs"
                self.rows[number].note("due", f"is that of several tasks of a job, and each counts if late; {advice}")

    def _apply_jobs(self, tasks: list[Task], precedences: Sequence[Precedence]) -> None:
        """A job's release and deadline hold for all its tasks. Its last ones get its due date and weight."""
        members, taken = dict[str, list[int]](), dict[str, int]()
        for number, task in enumerate(tasks):
            members.setdefault(task.job, []).append(number)
        followed = {before for before, after, _ in precedences if tasks[before].job == tasks[after].job}
        for row in self.book[JOBS]:
            job, release = row.new_name("job", taken, row.label("job", "job")), self._release(row)
            due = self.times.time(row, "due", ends=True, may_be_past=True)
            deadline, weight = self.times.time(row, "deadline", ends=True), _weight(row, 1.0)
            if job and job not in members:
                row.note("job", "has no tasks, so it and any like it were ignored")
            for number in members.get(job, ()) if job else ():
                task = attrs.evolve(tasks[number], release=max(release, tasks[number].release))
                if deadline is not None and (task.deadline is None or deadline < task.deadline):
                    task = attrs.evolve(task, deadline=deadline)
                if number not in followed:
                    own_due = due if task.due is None else task.due
                    task = attrs.evolve(task, due=own_due, weight=_weight(self.rows[number], weight))
                tasks[number] = task


def _weight(row: Row, default: float) -> float:
    return default if row.says_nothing("weight") else row.real("weight", low=0, high=LARGEST_NUMBER)


def _lengths(tasks: Sequence[Task], precedences: Sequence[Precedence], setups: Sequence[Setups]) -> list[int]:
    """The longest that each task may take, with a setup and a lag before it."""
    setup, lags = max((int(each.matrix.max(initial=0)) for each in setups), default=0), [0] * len(tasks)
    for _, after, lag in precedences:
        lags[after] = max(lags[after], lag)
    return [lag + setup + max(mode.duration for mode in task.modes) for task, lag in zip(tasks, lags, strict=True)]
