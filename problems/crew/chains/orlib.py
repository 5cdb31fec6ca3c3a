"""The files of Beasley and Cao, and their rules."""

import re
from collections import defaultdict
from itertools import count, pairwise
from pathlib import Path

import attrs

from salsa.errors import InputError, InvalidSolution, quote
from salsa.plugin import read_opening, read_text

from ..common import Plan

MOST_MEGABYTES, MOST_TASKS = 20, 5000
_NUMBER = re.compile(r"[+-]?[0-9]{1,9}")


@attrs.frozen
class Tasks:
    """They count from 1. `costs` has each allowed succession."""

    crews: int
    limit: int
    times: dict[int, tuple[int, int]]
    costs: dict[tuple[int, int], int]

    def in_order(self) -> list[int]:
        return sorted(self.times, key=self.times.__getitem__)

    def cost(self, plan: Plan) -> float:
        """Raises `InvalidSolution` for a broken rule. The crews may have any names."""
        for name in plan.keys() - map(str, self.times):
            raise InvalidSolution(f"there is no task {quote(name)}")
        chains = defaultdict(list)
        for task in self.in_order():
            if not plan.get(str(task)):
                raise InvalidSolution(f"task {task} has no crew")
            chains[plan[str(task)]].append(task)
        if len(chains) != self.crews:
            raise InvalidSolution(f"{len(chains)} crews have tasks, not {self.crews}")
        for crew, chain in chains.items():
            if (span := self.times[chain[-1]][1] - self.times[chain[0]][0]) > self.limit:
                raise InvalidSolution(f"crew {crew} works for {span}, more than {self.limit}")
            for task, following in set(pairwise(chain)).difference(self.costs):
                raise InvalidSolution(f"task {following} may not follow task {task}, as it does for crew {crew}")
        return sum(self.costs[pair] for chain in chains.values() for pair in pairwise(chain))


def looks_like_orlib(path: Path) -> bool:
    return path.is_file() and re.match(r"(\s*[0-9]+[ \t]+[0-9]+[ \t]*(\n|$)){2}", read_opening(path)) is not None


def read_tasks(path: Path, crews: int) -> Tasks:
    texts = zip(count(1), read_text(path, MOST_MEGABYTES).split("\n"))
    lines = [(number, text.split()) for number, text in texts if text.strip()] or [(1, [])]

    def numbers(position: int, *meaning: str) -> list[int]:
        if position == len(lines):
            raise InputError(f"{path}:{lines[-1][0]}: the file ends before its last task")
        number, words = lines[position]
        if len(words) != len(meaning) or not all(map(_NUMBER.fullmatch, words)):
            expected = f"whole numbers `{' '.join(meaning)}`"
            raise InputError(f"{path}:{number}: expected {expected}, not {quote(' '.join(words))}")
        return list(map(int, words))

    size, limit = numbers(0, "tasks", "limit")
    if not 1 <= size <= MOST_TASKS:
        raise InputError(f"{path}:{lines[0][0]}: the number of tasks must be from 1 to {MOST_TASKS:,}")
    times, costs = dict[int, tuple[int, int]](), dict[tuple[int, int], int]()
    for task in range(1, size + 1):
        start, end = numbers(task, "start", "end")
        if end <= start:
            raise InputError(f"{path}:{lines[task][0]}: task {task} does not end after it starts")
        times[task] = start, end
    for position in range(size + 1, len(lines)):
        place, (task, following, cost) = f"{path}:{lines[position][0]}", numbers(position, "task", "next", "cost")
        if task not in times or following not in times:
            raise InputError(f"{place}: the tasks go from 1 to {size}")
        if times[following][0] < times[task][1]:
            raise InputError(f"{place}: task {following} starts before task {task} ends")
        if costs.setdefault((task, following), cost) != cost:
            raise InputError(f"{place}: this succession has had another cost")
    if not crews:
        raise InputError(f"{path}: an OR-Library file does not say how many crews there are; add --set crews=K")
    return Tasks(crews, limit, times, costs)
