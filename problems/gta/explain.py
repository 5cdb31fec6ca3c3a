"""Why posts are open, in the administrator's words."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from salsa.errors import listed

from .check import hindered, unfit
from .instance import LEEWAY, Plan, Semester
from .meetings import clash

MOST_NAMED = 3


def open_posts(semester: Semester, plan: Plan) -> Iterator[tuple[str, int, str]]:
    """Each course that lacks GTAs, with how many, and what stops each GTA."""
    held = semester.workloads(plan)
    taken = [(course, gta) for gta, courses in held.items() for course in courses]
    holder = {course.bundle: gta for course, gta in taken if course.bundle}
    lacking = {name: course.staff for name, course in semester.courses.items()}
    for course, _ in taken:
        lacking[course.name] -= 1
    for course in (course for course in semester.courses.values() if lacking[course.name]):
        by_reason = defaultdict(list)
        for gta in semester.gtas.values():
            reason = unfit(gta, course) if course.name in gta.preferences else "has no preference for it"
            if not reason and holder.get(course.bundle, gta.name) != gta.name:
                reason = f"is not {holder[course.bundle]}, who has its bundle"
            by_reason[reason or hindered(gta, course, held[gta.name]) or "could still take it"].append(gta.name)
        # Those who came nearest are named first.
        reasons = sorted(
            by_reason.items(), key=lambda entry: (not entry[0].startswith("could"), "preference" in entry[0])
        )
        yield course.name, lacking[course.name], "; ".join(_phrase(*entry) for entry in reasons) or "there are no GTAs"


def _phrase(reason: str, names: list[str]) -> str:
    if len(names) == 1:
        return f"{names[0]} {reason}"
    verb, rest = reason.split(" ", 1)
    plural = {"is": "are", "has": "have", "lacks": "lack"}.get(verb, verb)
    return f"{listed(names) if len(names) <= MOST_NAMED else f'{len(names)} GTAs'} {plural} {rest}"


def conflicts(semester: Semester, claims: Plan) -> Iterator[str]:
    """What stands between posts that each claim a GTA."""
    bundles = defaultdict(list)
    for name, courses in semester.workloads(claims).items():
        capacity, load, pairs = (
            semester.gtas[name].capacity,
            sum(course.load for course in courses),
            list(combinations(courses, 2)),
        )
        causes = {
            f"they need {load:g} of a capacity of {capacity:g}": load > capacity + LEEWAY,
            "their times overlap": any(a != b and clash(a.times, b.times) for a, b in pairs),
            "one is confined to its group": any(a.confine != b.confine for a, b in pairs),
            "a GTA takes one post of a course": any(a == b for a, b in pairs),
        }
        if any(causes.values()):
            because = ", and ".join(cause for cause, holds in causes.items() if holds)
            yield f"{listed([course.name for course in courses])} compete for {name}: {because}"
        for course in courses:
            bundles[course.bundle].append((course.name, name))
    for bundle, members in bundles.items():
        if bundle and len({gta for _, gta in members}) > 1:
            needs = listed([f"{course} needs {gta}" for course, gta in members])
            yield f"the bundle {bundle} finds no one GTA: {needs}"
