"""Why posts are open, in the administrator's words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, islice

from salsa.errors import listed

from .check import hindered, unfit
from .instance import LEEWAY, Plan, Semester
from .meetings import clash

MOST_NAMED = 3
MOST_NOTES = 100


def open_posts(semester: Semester, plan: Plan) -> Iterator[tuple[str, int, str]]:
    """Each course that lacks GTAs, with how many, and what stops each GTA."""
    held = semester.workloads(plan)
    taken = [(course, gta) for gta, courses in held.items() for course in courses]
    holder = {course.bundle: gta for course, gta in taken if course.bundle}
    lacking = {name: course.staff for name, course in semester.courses.items()}
    for course, _ in taken:
        lacking[course.name] -= 1
    willing = defaultdict(list)
    for gta in semester.gtas.values():
        for name in filter(lacking.get, gta.preferences):
            willing[name].append(gta)
    for course in (course for course in semester.courses.values() if lacking[course.name]):
        by_reason = defaultdict(list)
        for gta in willing[course.name]:
            reason = unfit(gta, course)
            if not reason and holder.get(course.bundle, gta.name) != gta.name:
                reason = f"is not {holder[course.bundle]}, who has its bundle"
            by_reason[reason or hindered(gta, course, held[gta.name]) or "could still take it"].append(gta.name)
        # Those who came nearest are named first.
        reasons = sorted(by_reason, key=lambda reason: not reason.startswith("could"))
        phrases = [_phrase(reason, len(by_reason[reason]), by_reason[reason]) for reason in reasons]
        if others := len(semester.gtas) - len(willing[course.name]):
            names = (name for name, gta in semester.gtas.items() if course.name not in gta.preferences)
            phrases.append(_phrase("has no preference for it", others, names))
        yield course.name, lacking[course.name], "; ".join(phrases) or "there are no GTAs"


def notes(semester: Semester, plan: Plan) -> list[str]:
    reasons = open_posts(semester, plan)
    lines = [
        f"{course} is open: {why}" if semester.courses[course].staff == 1 else f"{course} has {count} open: {why}"
        for course, count, why in islice(reasons, MOST_NOTES)
    ]
    return lines + ["more courses are open; --out with an .xlsx file lists all"] * bool(next(reasons, None))


def _phrase(reason: str, count: int, names: Iterable[str]) -> str:
    who, (verb, rest) = listed(list(names)) if count <= MOST_NAMED else f"{count} GTAs", reason.split(" ", 1)
    plural = {"is": "are", "has": "have", "lacks": "lack"}.get(verb, verb)
    return f"{who} {verb if count == 1 else plural} {rest}"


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
