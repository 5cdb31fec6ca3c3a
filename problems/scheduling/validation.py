"""What every workload must satisfy, however it was given. Each reader adds the place of a fault."""

from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter


def cycle(count: int, precedences: Iterable[Sequence[int]]) -> list[int] | None:
    """The tasks of one cycle, from the lowest. Each precedes the next, and the last precedes the first."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    for before, after, *_ in precedences:
        sorter.add(after, before)
    try:
        sorter.prepare()
    except CycleError as error:
        tasks: list[int] = error.args[1][:-1]
        first = tasks.index(min(tasks))
        return tasks[first:] + tasks[:first]
    return None
