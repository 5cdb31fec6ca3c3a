"""Plans as tables."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from salsa.plugin.tables import Layout, TableOptions, read_table, write_table

from .explain import open_posts
from .instance import Course, Plan, Semester
from .meetings import spell
from .titles import COURSE_TITLES, GTA_TITLES

PLAN = Layout("plan", ("course", "gta"), synonyms={"course": COURSE_TITLES, "gta": GTA_TITLES})

Cells = tuple[str | float, ...]


def read_plan(path: Path, options: TableOptions) -> Plan:
    """Whether the names exist is for the checker to say."""
    with read_table(path, PLAN, options, ("rosters", "open", "loads")) as table:
        return [(row.text("course", needed=True), row.text("gta")) for row in table]


def write_plan(semester: Semester, plan: Plan, path: Path) -> None:
    """A workbook also says what each GTA does and when, and why posts are open."""
    sheets = {"rosters": _rosters(semester, plan), "open": _open(semester, plan), "loads": _loads(semester, plan)}
    write_table(path, PLAN.name, [PLAN.required, *plan], **sheets)


def _rosters(semester: Semester, plan: Plan) -> Iterator[Cells]:
    yield "gta", "course", "times", "load", "preference"
    for name, held in semester.workloads(plan).items():
        for course in sorted(held, key=lambda course: sorted(course.times)):
            times = spell(course.times).replace("|", ", ")
            yield name, course.name, times, course.load, semester.gtas[name].preferences[course.name]
        yield name, "total", "", _load(held), ""


def _open(semester: Semester, plan: Plan) -> Iterator[Cells]:
    yield "course", "open posts", "why"
    yield from open_posts(semester, plan)


def _loads(semester: Semester, plan: Plan) -> Iterator[Cells]:
    gtas, workloads = semester.gtas.values(), semester.workloads(plan)
    has_least = any(gta.min_load for gta in gtas)
    yield "gta", "capacity", "load", "courses", *["min_load"] * has_least
    for gta in gtas:
        held = workloads[gta.name]
        yield gta.name, gta.capacity, _load(held), "|".join(each.name for each in held), *[gta.min_load] * has_least
    capacity = round(math.fsum(gta.capacity for gta in gtas), 9)
    yield "total", capacity, _load(course for held in workloads.values() for course in held)


def _load(courses: Iterable[Course]) -> float:
    return round(sum(course.load for course in courses), 9)
