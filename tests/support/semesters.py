"""Tiny semesters with every kind of rule, and all their plans."""

import itertools

import attrs

from salsa import InvalidSolution
from salsa.problems.gta.check import preferences
from salsa.problems.gta.instance import Assistant, Course, Semester
from salsa.problems.gta.meetings import parse_meetings

TIMES = ["", "", "MW 09:00-10:00", "W 09:30-11:00", "M 10:00-11:00"]


def tiny(rng):
    def course(name):
        load, times = rng.choice([0, 0.1, 0.2, 0.3, 0.5, 1]), parse_meetings(rng.choice(TIMES))
        bundle, confine = (rng.choice(["", "", "", "g"]) for _ in range(2))
        return Course(
            name, load, times, frozenset(rng.choice(["", "", "q"])), rng.choice([0, 1, 1, 1, 2]), bundle, confine
        )

    def gta(name):
        levels = {course: rng.randint(1, 5) for course in courses if rng.random() < 0.8}
        skills, busy = frozenset(rng.choice(["", "q"])), parse_meetings(rng.choice(["", "", *TIMES]))
        return Assistant(name, rng.choice([0.3, 0.6, 1]), skills, busy, frozenset(rng.choice("abcdxyz")), levels)

    courses = {name: course(name) for name in "abcd"[: rng.randint(2, 4)]}
    return Semester(courses, {name: gta(name) for name in "XYZ"[: rng.randint(1, 3)]})


def with_demands(semester, rng):
    """Pins and least loads. Most come from a valid plan, so that they can hold, and some are arbitrary."""
    valid = [plan for plan in plans(semester) if _is_valid(semester, plan)]
    plan = max(rng.choices(valid, k=3), key=len)
    pins = [row for row in plan if rng.random() < 0.25]
    pins += [(rng.choice(list(semester.courses)), rng.choice(list(semester.gtas))) for _ in range(rng.random() < 0.15)]
    courses = {
        name: attrs.evolve(course, pinned=tuple(gta for pinned, gta in pins if pinned == name))
        for name, course in semester.courses.items()
    }
    loads = {name: round(sum(course.load for course in held), 9) for name, held in semester.workloads(plan).items()}
    gtas = {
        name: attrs.evolve(gta, min_load=rng.choice([0, loads[name] / 2, *[loads[name]] * 4, rng.choice([0.1, 0.3])]))
        for name, gta in semester.gtas.items()
    }
    return Semester(courses, gtas)


def crowded(rng):
    """Few rules but capacity, so that most GTAs compete for most posts."""
    courses = {
        name: Course(name, rng.choice([1, 1, 2, 3]), parse_meetings(rng.choice(TIMES)), staff=rng.choice([1, 1, 1, 2]))
        for name in "abcd"
    }
    levels = [{course: rng.randint(1, 5) for course in courses if rng.random() < 0.7} for _ in range(3)]
    gtas = [Assistant(name, rng.randint(2, 4), preferences=own) for name, own in zip("XYZ", levels, strict=True)]
    return Semester(courses, {gta.name: gta for gta in gtas})


def _is_valid(semester, plan):
    try:
        preferences(semester, plan)
    except InvalidSolution:
        return False
    return True


def plans(semester, usable=None):
    """`usable` may narrow each course's GTAs."""
    teams = [
        [
            [(name, gta) for gta in team]
            for size in range(course.staff + 1)
            for team in itertools.combinations(usable[name] if usable else semester.gtas, size)
        ]
        for name, course in semester.courses.items()
    ]
    return (list(itertools.chain(*parts)) for parts in itertools.product(*teams))
