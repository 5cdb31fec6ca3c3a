"""Which task follows which: as listed, and by the order within each job."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise, product

from salsa.errors import InputError
from salsa.plugin.tables import Book, Row

from ..instance import Precedence
from ..validation import MOST_PRECEDENCES
from . import cells
from .layouts import PRECEDENCES, TASKS
from .names import TaskNames
from .times import Times


def read_precedences(book: Book, rows: Sequence[Row], names: TaskNames, times: Times) -> list[Precedence]:
    listed = list(_listed(book, rows, names, times))
    # A lag that is listed for two steps of a job holds in place of none, even if it is negative.
    pairs = {(before, after) for before, after, _ in listed}
    return listed + [Precedence(*pair) for pair in _in_jobs(book, rows, names.jobs, listed) if pair not in pairs]


def _listed(book: Book, rows: Sequence[Row], names: TaskNames, times: Times) -> Iterator[Precedence]:
    pairs = set()
    for row in book[PRECEDENCES]:
        lag = 0 if row.says_nothing("lag") else times.length(row, "lag", may_be_negative=True)
        before, after = names.number(row, "before"), names.number(row, "after")
        if before is not None and after is not None:
            pairs.add((before, after))
            yield Precedence(before, after, lag)
    for number, row in enumerate(rows):
        for text in cells.names(row, "after", partial(names.matching, job=names.jobs[number])):
            if (before := names.number(row, "after", text)) is not None and (before, number) not in pairs:
                yield Precedence(before, number)


def _in_jobs(
    book: Book, rows: Sequence[Row], jobs: Sequence[str], listed: Sequence[Precedence]
) -> Iterator[tuple[int, int]]:
    """Tasks of one step may run side by side."""
    place, steps = book[TASKS].grid.place, dict[str, dict[float, list[int]]]()
    has_steps = any(not row.says_nothing("step") for row in rows)
    for number, (row, job) in enumerate(zip(rows, jobs, strict=True)):
        if job and has_steps and row.says_nothing("step"):
            row.note("step", "is empty, so this task and any like it may run at any point of its job")
        elif job:
            steps.setdefault(job, {}).setdefault(row.real("step") if has_steps else number, []).append(number)
        elif any(jobs):
            row.note("job", "is empty, so this task and any like it belong to no job; fill it in if one does")
        elif row.text("step"):
            row.note("step", "was ignored, as steps order the tasks of a job, and there are no jobs")
    links = [pair for job in steps.values() for pair in pairwise(job[step] for step in sorted(job))]
    if links and not has_steps:
        if any(jobs[before] and jobs[before] == jobs[after] for before, after, _ in listed):
            book.remarks.append(
                f"{place}: as precedences are listed within jobs, the order of the rows means nothing;"
                " a column step would put each job's tasks in order"
            )
            return
        book.remarks.append(
            f"{place}: the tasks of a job were taken to run in the order of their rows; if not, add a column step"
        )
    if sum(len(earlier) * len(later) for earlier, later in links) > MOST_PRECEDENCES:
        raise InputError(f"{place}: the steps make more than the limit of {MOST_PRECEDENCES:,} precedences")
    for earlier, later in links:
        yield from product(earlier, later)
