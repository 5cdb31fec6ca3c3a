"""The rules, stated on the semester itself and independently of the search."""

import math
from collections import Counter
from collections.abc import Sequence

from salsa.errors import InvalidSolution, quote

from .instance import LEEWAY, Assistant, Course, Plan, Semester
from .meetings import clash


def unfit(gta: Assistant, course: Course) -> str | None:
    """Why the GTA can never take the course, in words that follow "the GTA"."""
    if lacking := course.requires - gta.qualifications:
        return f"lacks {' and '.join(sorted(lacking))}"
    if course.name in gta.enrolled:
        return "is enrolled in it"
    if clash(course.times, gta.busy):
        return "is busy at that time"
    return None if course.name in gta.preferences else "has no preference for it"


def hindered(gta: Assistant, course: Course, held: Sequence[Course]) -> str | None:
    """Why the GTA cannot take the course beside those held."""
    if course.name in [other.name for other in held]:
        return "has a post of it already"
    if math.fsum([course.load, *[other.load for other in held]]) > gta.capacity + LEEWAY:
        return "has too little capacity left" if held else "has too little capacity"
    if any(clash(course.times, other.times) for other in held):
        return "has another course at that time"
    if any(course.confine != other.confine for other in held):
        return (
            f"has a course outside the group {course.confine}"
            if course.confine
            else "is confined to a group of courses"
        )
    return None


def preferences(semester: Semester, plan: Plan) -> list[float]:
    """Those of the filled posts. Raises `InvalidSolution` for a broken rule."""
    held: dict[str, list[Course]] = {name: [] for name in semester.gtas}
    staff, bundles = Counter[str](), dict[str, str]()
    for name, who in plan:
        if name not in semester.courses:
            raise InvalidSolution(f"there is no course {quote(name)}")
        if not who:
            continue
        if who not in semester.gtas:
            raise InvalidSolution(f"there is no GTA {quote(who)}")
        course, gta = semester.courses[name], semester.gtas[who]
        if fault := unfit(gta, course) or hindered(gta, course, held[who]):
            raise InvalidSolution(f"{who} cannot take {name}: the GTA {fault}")
        held[who].append(course)
        staff[name] += 1
        if staff[name] > course.staff:
            raise InvalidSolution(f"{name} has more GTAs than its {course.staff} posts")
        if course.bundle and bundles.setdefault(course.bundle, who) != who:
            raise InvalidSolution(f"the bundle {course.bundle} is split between {bundles[course.bundle]} and {who}")
    for course in semester.courses.values():
        for who in course.pinned:
            if course not in held.get(who, ()):
                raise InvalidSolution(f"{course.name} lacks {who}, who is pinned to it")
    for who, gta in semester.gtas.items():
        if gta.min_load and (load := math.fsum(course.load for course in held[who])) < gta.min_load - LEEWAY:
            raise InvalidSolution(f"{who} has a load of {load:g}, less than the min_load of {gta.min_load:g}")
    return [semester.gtas[who].preferences[name] for name, who in plan if who]
