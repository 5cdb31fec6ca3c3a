"""Job shops in the standard layout and in Taillard's, and flexible job shops as in FJSPLIB."""

from collections.abc import Sequence
from typing import NamedTuple

from salsa.errors import quote

from ..instance import LARGEST_NUMBER, MOST_MODES, MOST_TASKS, Machine, Mode, Precedence, Task, Workload
from .rows import Rows, is_numbers

MOST_MACHINES = 100_000
# After so many jobs that each visit every machine, a shorter last one is more likely cut off than meant.
FULL_JOBS = 3


class Job(NamedTuple):
    """Each operation has a duration for each of its machines, by their numbers in the file."""

    line: int
    operations: list[dict[int, int]]


def read_jobshop(rows: Rows, is_named: bool = False) -> Workload:
    """`is_named` if the user has named the format, and so vouches for the file."""
    count, machines = _header(rows, 2)
    jobs, size = [], 0
    for job in range(1, count + 1):
        words = rows.take(f"job {job} of {count}").split()
        # Files whose jobs differ in length may mark the end of each.
        words = words[:-2] if words[2:] and words[-2:] == ["-1", "-1"] else words
        size = _within(rows, size + len(words) // 2, MOST_TASKS, "operations")
        operations = [
            {rows.whole(machine, f"a machine of job {job}", 0, machines): rows.whole(time, f"a duration of job {job}")}
            for machine, time in zip(words[::2], words[1::2], strict=False)
        ]
        if len(words) % 2:
            raise rows.error(f"job {job} needs pairs of a machine and a duration, but the line has {len(words)} values")
        jobs.append(Job(rows.number, operations))
    rows.finish(f"job {count}")
    odd = [job for job in jobs if len(job.operations) != machines]
    if len(odd) == 1 and count > FULL_JOBS:
        doubt = f"this job has {len(odd[0].operations)} operations, and all others have {machines}"
        if odd[0] is jobs[-1] and len(odd[0].operations) < machines and not is_named:
            raise rows.error(f"{doubt}, so the file seems cut off; if it is not, add --set format=jobshop")
        rows.remark(doubt, odd[0].line)
    return _shop(rows, jobs, machines, usual_first=0)


def read_taillard(rows: Rows) -> Workload:
    count, machines = _header(rows, 6)
    _within(rows, count * machines, MOST_TASKS, "operations")

    def matrix(title: str, what: str, high: int) -> list[tuple[int, list[int]]]:
        found = list[tuple[int, list[int]]]()
        while len(found) < count:
            place = f"the {title} of job {len(found) + 1}"
            text = rows.take(place)
            if not found and text.lower().rstrip(": ") == title:
                continue
            if text.lower().startswith("processing times"):
                raise rows.error("this is Taillard's layout for flow shops and open shops; only job shops are read")
            values = [rows.whole(word, f"{what} of job {len(found) + 1}", 0, high) for word in text.split()]
            if len(values) != machines:
                raise rows.error(f"{place} must be {machines} values, but the line has {len(values)}")
            found.append((rows.number, values))
        return found

    times, routes = matrix("times", "a duration", LARGEST_NUMBER), matrix("machines", "a machine", machines)
    rows.finish(f"the machines of job {count}")
    jobs = [
        Job(line, [{machine: time} for machine, time in zip(route, durations, strict=True)])
        for (_, durations), (line, route) in zip(times, routes, strict=True)
    ]
    return _shop(rows, jobs, machines, usual_first=1)


def read_fjsplib(rows: Rows) -> Workload:
    count, machines = _header(rows, 3)
    jobs, size, modes = [], 0, 0
    for job in range(1, count + 1):
        words = rows.take(f"job {job} of {count}").split()
        operations = _flexible_operations(rows, words, job, machines)
        size = _within(rows, size + len(operations), MOST_TASKS, "operations")
        modes = _within(rows, modes + sum(map(len, operations)), MOST_MODES, "modes")
        jobs.append(Job(rows.number, operations))
    rows.finish(f"job {count}")
    return _shop(rows, jobs, machines, usual_first=1)


def _flexible_operations(rows: Rows, words: Sequence[str], job: int, machines: int) -> list[dict[int, int]]:
    count, operations, end = rows.whole(words[0], f"the number of operations of job {job}", 1, MOST_TASKS), [], 1
    for step in range(1, count + 1):
        name, first = f"operation {step} of job {job}", end + 1
        end = first + 2 * rows.whole(words[end], f"the number of machines of {name}", 1) if end < len(words) else first
        if end > len(words):
            raise rows.error(f"the line ends before {name} is complete; it announces {count} operations")
        durations: dict[int, int] = {}
        for position in range(first, end, 2):
            machine = rows.whole(words[position], f"a machine of {name}", 0, machines)
            duration = rows.whole(words[position + 1], f"a duration of {name}")
            if durations.get(machine, duration) != duration:
                rows.remark(f"{name} has two durations on machine {machine}; the shorter was taken")
            durations[machine] = min(duration, durations.get(machine, duration))
        operations.append(durations)
    if end < len(words):
        raise rows.error(f"job {job} announces {count} operations, but {quote(words[end])} follows the last")
    return operations


def _header(rows: Rows, most_values: int) -> tuple[int, int]:
    """Text before it describes the instance. Its later values, such as seeds and bounds, are not needed."""
    what = "the numbers of jobs and machines"
    while not is_numbers(text := rows.take(what)):
        if text.split()[0].isdecimal() and len(text.split()) == 2:
            break
    if not 2 <= len(words := text.split()) <= most_values:
        raise rows.error(f"{what} should stand here, not {quote(text)}")
    return (
        rows.whole(words[0], "the number of jobs", 1, MOST_TASKS),
        rows.whole(words[1], "the number of machines", 1, MOST_MACHINES),
    )


def _within(rows: Rows, count: int, most: int, what: str) -> int:
    if count > most:
        raise rows.error(f"the file has more than the limit of {most:,} {what}")
    return count


def _shop(rows: Rows, jobs: Sequence[Job], machines: int, usual_first: int) -> Workload:
    """Each layout is found with machines from 0, and with machines from 1."""
    line_of = {machine: job.line for job in reversed(jobs) for operation in job.operations for machine in operation}
    if 0 in line_of and machines in line_of:
        cause = f"there are {machines} machines, so there cannot be both a machine 0 and a machine {machines}"
        raise rows.error(cause, line_of[0 if usual_first else machines])
    first = 0 if 0 in line_of else 1 if machines in line_of else usual_first
    tasks, precedences = list[Task](), []
    for number, job in enumerate(jobs, start=1):
        for step, durations in enumerate(job.operations, start=1):
            if step > 1:
                precedences.append(Precedence(len(tasks) - 1, len(tasks)))
            modes = (Mode(name=str(one), duration=time, machine=one - first) for one, time in durations.items())
            tasks.append(Task(name=f"J{number}-O{step}", modes=tuple(modes), job=f"J{number}"))
            rows.task_lines.append(job.line)
    names = map(str, range(first, first + machines))
    return Workload(
        tasks=tuple(tasks), precedences=tuple(precedences), machines=tuple(Machine(name=name) for name in names)
    )
