"""Projects in the formats of Patterson and of PSPLIB."""

import re
from collections.abc import Sequence

from salsa.errors import listed, quote

from ..instance import MOST_MODES, MOST_TASKS, Mode, Precedence, Resource, Task, Workload
from .rows import Rows, is_numbers

MOST_RESOURCES = 10_000


def read_patterson(rows: Rows) -> Workload:
    words = rows.words("the header", 2, "tasks, resources")
    count = rows.whole(words[0], "the number of tasks", 1, MOST_TASKS)
    kinds = rows.whole(words[1], "the number of resources", 0, MOST_RESOURCES)
    words = _continued(rows, [], kinds, "the capacities")
    if len(words) > kinds:
        raise rows.error(f"{kinds} resources need {kinds} capacities, not {len(words)}")
    resources, tasks, precedences = _resources(rows, words), [], []
    for number in range(1, count + 1):
        name = f"task {number}"
        words, line = rows.take(f"{name} of {count}").split(), rows.number
        words = _continued(rows, words, kinds + 2, name)
        tasks.append(Task(name=str(number), modes=(_mode(rows, "1", words[: kinds + 1], name),)))
        successors = rows.whole(words[kinds + 1], f"the number of successors of {name}", 0, count)
        words = _continued(rows, words[kinds + 2 :], successors, name)
        precedences += _precedences(rows, number, successors, words, count, line)
    rows.finish(f"task {count}")
    return Workload(tasks=tuple(tasks), precedences=tuple(precedences), resources=resources)


def _continued(rows: Rows, words: list[str], count: int, what: str) -> list[str]:
    """A long list goes on in the next lines."""
    while len(words) < count:
        words += rows.take(f"the end of {what}").split()
    return words


def _resources(rows: Rows, words: Sequence[str]) -> tuple[Resource, ...]:
    return tuple(
        Resource(name=f"R{number}", capacity=rows.whole(word, f"the capacity of R{number}"))
        for number, word in enumerate(words, start=1)
    )


def _mode(rows: Rows, name: str, words: Sequence[str], task: str) -> Mode:
    """From the duration and the demands."""
    duration, what = rows.whole(words[0], f"the duration of {task}"), f"a demand of {task}"
    amounts = ((resource, rows.whole(word, what)) for resource, word in enumerate(words[1:]) if word != "0")
    return Mode(name=name, duration=duration, demands=tuple(pair for pair in amounts if pair[1]))


def _precedences(rows: Rows, task: int, announced: int, words: list[str], count: int, line: int) -> list[Precedence]:
    rows.task_lines.append(line)
    if len(words) != announced:
        until = f" up to line {rows.number}" * (rows.number > line)
        raise rows.error(f"task {task} announces {announced} successors, but has {len(words)}{until}", line)
    what = f"a successor of task {task}"
    return [Precedence(task - 1, rows.whole(word, what, 1, count) - 1) for word in words]


def read_psplib(rows: Rows) -> Workload:
    count, renewable, nonrenewable, release = _preamble(rows)
    mode_counts, precedences, kinds = [], [], renewable + nonrenewable
    _heading(rows, "jobnr")
    for number in range(1, count + 1):
        words = rows.take(f"the successors of task {number} of {count}").split()
        if len(words) < 3 or words[0] != str(number):
            raise rows.error(f"task {number} should come next, with its numbers of modes and of successors")
        mode_counts.append(rows.whole(words[1], f"the number of modes of task {number}", 1, MOST_MODES))
        successors = rows.whole(words[2], f"the number of successors of task {number}")
        precedences += _precedences(rows, number, successors, words[3:], count, rows.number)
    _heading(rows, "REQUESTS/DURATIONS")
    _heading(rows, "jobnr")
    tasks, most_used = [], [0] * nonrenewable
    for number, mode_count in enumerate(mode_counts, start=1):
        table = [_request(rows, number, mode, renewable, kinds) for mode in range(1, mode_count + 1)]
        tasks.append(Task(name=str(number), modes=tuple(mode for mode, _ in table), release=release))
        for resource, amounts in enumerate(zip(*(used for _, used in table), strict=True)):
            most_used[resource] += max(amounts)
    _heading(rows, "RESOURCE AVAILABILITIES")
    words = []
    if kinds:
        rows.take("the names of the resources")
        words = rows.words("the line of availabilities", kinds, "one for each resource")
    resources = _resources(rows, words[:renewable])
    _check_stocks(rows, [rows.whole(word, "an availability") for word in words[renewable:]], most_used)
    rows.finish("the availabilities")
    return Workload(tasks=tuple(tasks), precedences=tuple(precedences), resources=resources)


def _preamble(rows: Rows) -> tuple[int, int, int, int]:
    """The numbers of tasks, of renewable and of non-renewable resources, and the project's release."""
    counts, release, key = {"nonrenewable": 0}, 0, ""
    while not (text := rows.take("the heading PRECEDENCE RELATIONS")).upper().startswith("PRECEDENCE"):
        if key == "pronr" and is_numbers(text) and len(words := text.split()) > 2:
            if release := rows.whole(words[2], "the release date"):
                rows.remark(f"no task starts before the project's release date, {release}")
            continue
        key, value = "".join(re.findall("[a-z]+", text.lower())[:1]), text.partition(":")[2].split()
        if key in ("projects", "jobs", "renewable", "nonrenewable", "doubly") and value:
            low, high = (1, MOST_TASKS) if key == "jobs" else (0, MOST_RESOURCES)
            counts[key] = rows.whole(value[0], f"the number of {key if key[-1] == 's' else 'resources'}", low, high)
            if key == "projects" and counts[key] > 1:
                raise rows.error(f"the file has {counts[key]} projects, but may have only one")
            if key == "doubly" and counts[key]:
                raise rows.error("doubly constrained resources are not supported")
    for key, what in (("jobs", "jobs"), ("renewable", "renewable resources")):
        if key not in counts:
            raise rows.error(f"the number of {what} must be given before this line")
    return counts["jobs"], counts["renewable"], counts["nonrenewable"], release


def _heading(rows: Rows, title: str) -> None:
    text = rows.take(f"the heading {title}")
    if not "".join(text.lower().split()).startswith(title.lower().replace(" ", "")):
        raise rows.error(f"a heading that begins with {title} should stand here, not {quote(text)}")


def _request(rows: Rows, task: int, mode: int, renewable: int, kinds: int) -> tuple[Mode, list[int]]:
    """A mode, with what it uses up of each non-renewable resource. Only a task's first mode needs its number."""
    name = f"mode {mode} of task {task}"
    words = rows.take(name).split()
    label = [str(task), str(mode)] if mode == 1 or len(words) == kinds + 3 else [str(mode)]
    if words[: len(label)] != label:
        raise rows.error(f"{name} should come next, not {quote(' '.join(words))}")
    if len(words := words[len(label) :]) != kinds + 1:
        raise rows.error(f"{name} needs {kinds + 1} values (a duration and {kinds} demands), but has {len(words)}")
    used = [rows.whole(word, f"a demand of task {task}") for word in words[renewable + 1 :]]
    return _mode(rows, str(mode), words[: renewable + 1], f"task {task}"), used


def _check_stocks(rows: Rows, stocks: Sequence[int], most_used: Sequence[int]) -> None:
    pairs = enumerate(zip(stocks, most_used, strict=True), start=1)
    if short := [f"{used} of N{number}, which has {stock}" for number, (stock, used) in pairs if used > stock]:
        raise rows.error(f"non-renewable resources are not supported, and the tasks could use up {listed(short)}")
    if stocks:
        rows.remark("the non-renewable resources were ignored, as no choice of modes can exhaust them")
