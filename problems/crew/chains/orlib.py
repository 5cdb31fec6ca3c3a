"""The files of Beasley and Cao, and their rules."""

import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import attrs

from salsa.errors import InputError, InvalidSolution, quote
from salsa.plugin import Lines, read_opening

from ..common import Plan

MOST_MEGABYTES, MOST_TASKS = 20, 5000
LARGEST = 1e9
# With four values or more in its third line, it is a project with two resources in Patterson's format.
_TWO_PAIRS = re.compile(r"(\s*[0-9]+[^\S\n]+[0-9]+[^\S\n]*(\n|$)){2}(?!\s*+[0-9]+([^\S\n]+[0-9]+){3})")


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
    return path.is_file() and _TWO_PAIRS.match(read_opening(path)) is not None


def read_tasks(path: Path, crews: int) -> Tasks:
    lines = Lines(path, MOST_MEGABYTES)

    def number(word: str, name: str) -> int:
        return lines.whole(word, name, -LARGEST, LARGEST)

    words = lines.take("the header", "tasks, limit")
    size, limit = lines.whole(words[0], "the number of tasks", 1, MOST_TASKS), number(words[1], "the limit")
    times, costs = dict[int, tuple[int, int]](), dict[tuple[int, int], int]()
    for task in range(1, size + 1):
        start, end = (number(word, "a time") for word in lines.take(f"task {task} of {size}", "start, end"))
        if end <= start:
            raise lines.error(f"task {task} does not end after it starts")
        times[task] = start, end
    for line in lines:
        words = lines.split(line, "a succession", "task, next, cost")
        task, following = (lines.whole(word, "a task", 1, size) for word in words[:2])
        cost = number(words[2], "the cost")
        if times[following][0] < times[task][1]:
            raise lines.error(f"task {following} starts before task {task} ends")
        if costs.setdefault((task, following), cost) != cost:
            raise lines.error("this succession has had another cost")
    if not crews:
        raise InputError(f"{path}: an OR-Library file does not say how many crews there are; add --set crews=K")
    return Tasks(crews, limit, times, costs)
