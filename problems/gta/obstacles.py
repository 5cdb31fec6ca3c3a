"""Why the pins and the least loads cannot hold, where that can be seen without a search. Each reason is a proof."""

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import accumulate

from salsa.errors import listed, quote

from .check import hindered, unfit
from .instance import LEEWAY, Assistant, Course, Semester

MOST_NAMED = 6


def obstacle(semester: Semester) -> str | None:
    held: dict[str, list[Course]] = {name: [] for name in semester.gtas}
    bundles: dict[str, str] = {}
    for course in semester.courses.values():
        if len(course.pins()) > course.staff:
            return f"{course.name} has more pinned GTAs than posts: {listed(course.pins())} for {course.staff}"
        for who in course.pins():
            if who not in semester.gtas:
                return f"{course.name} is pinned to {quote(who)}, who is not a GTA"
            if fault := unfit(semester.gtas[who], course) or hindered(semester.gtas[who], course, []):
                return f"{who} is pinned to {course.name}, but {fault}"
            if fault := hindered(semester.gtas[who], course, held[who]):
                return f"{who} is pinned to {course.name}, but {fault}, being pinned to {_names(held[who])} too"
            if course.bundle and bundles.setdefault(course.bundle, who) != who:
                return f"the bundle {course.bundle} is pinned to both {bundles[course.bundle]} and {who}"
            held[who].append(course)
    return _too_little_work(semester, held, bundles)


def _too_little_work(semester: Semester, held: Mapping[str, list[Course]], bundles: Mapping[str, str]) -> str | None:
    """`held` and `bundles` are what the pins settle."""
    seats = {name: course.staff - len(course.pins()) for name, course in semester.courses.items()}

    def may_take(gta: Assistant, course: Course) -> bool:
        is_free = seats[course.name] > 0 and course.load > 0 and bundles.get(course.bundle, gta.name) == gta.name
        return is_free and not unfit(gta, course) and not hindered(gta, course, held[gta.name])

    offers, posts_needed, load_needed = dict[str, list[str]](), dict[str, int](), 0.0
    for name, gta in semester.gtas.items():
        pinned = math.fsum(course.load for course in held[name])
        # Twice the checker's leeway, so that rounding cannot make a false proof.
        if (lacking := gta.min_load - pinned - 2 * LEEWAY) <= 0:
            continue
        if gta.min_load > gta.capacity + 3 * LEEWAY:
            return f"{name} has a min_load of {gta.min_load:g}, but a capacity of {gta.capacity:g}"
        courses = [course for course in map(semester.courses.__getitem__, gta.preferences) if may_take(gta, course)]
        sums = list(accumulate(sorted((course.load for course in courses), reverse=True), initial=0.0))
        if sums[-1] < lacking:
            reach = (
                f"at most {pinned + sums[-1]:g}, from {_names(held[name] + courses)}" if held[name] or courses else ""
            )
            return f"{name} has a min_load of {gta.min_load:g}, but can get {reach or 'no course'}"
        offers[name], posts_needed[name] = [course.name for course in courses], sum(total < lacking for total in sums)
        load_needed += lacking
    on_offer = {name for names in offers.values() for name in names}
    if load_needed > (supply := math.fsum(seats[name] * semester.courses[name].load for name in on_offer)):
        return (
            f"to reach their min_load, {_listed(list(offers), 'GTAs')} need a load of {load_needed:g} beside any pins,"
            f" but the posts that they can take come to {supply:g}"
        )
    if group := _crowded(offers, posts_needed, seats):
        count = sum(posts_needed[gta] for gta in group)
        wanted = list(dict.fromkeys(name for gta in group for name in offers[gta]))
        return (
            f"to reach their min_load, {_listed(group, 'GTAs')} need at least {count}"
            f" posts beside any pins, but there are too few for them in {_listed(wanted, 'courses')}"
        )
    return None


def _crowded(offers: Mapping[str, list[str]], needed: Mapping[str, int], seats: Mapping[str, int]) -> list[str]:
    """GTAs who cannot all get as many posts as they need, if there are any: those whom a failed augmentation meets."""
    staff: dict[str, list[str]] = defaultdict(list)
    for first in (gta for gta, count in needed.items() for _ in range(count)):
        # For each GTA who is reached, the one who would take over a course of theirs, and that course.
        relieved: dict[str, tuple[str, str]] = {}
        queue, vacancy = [first], None
        for gta in queue:
            courses = [course for course in offers[gta] if gta not in staff[course]]
            if vacancy := next(((gta, course) for course in courses if len(staff[course]) < seats[course]), None):
                break
            for course, other in ((each, holder) for each in courses for holder in staff[each]):
                if other != first and other not in relieved:
                    relieved[other] = gta, course
                    queue.append(other)
        if vacancy is None:
            return sorted(queue)
        while vacancy:
            gta, course = vacancy
            staff[course].append(gta)
            if vacancy := relieved.get(gta):
                staff[vacancy[1]].remove(gta)
    return []


def _names(courses: list[Course]) -> str:
    return _listed([course.name for course in courses], "courses")


def _listed(names: list[str], kind: str) -> str:
    return listed(names if len(names) <= MOST_NAMED else [*names[:3], f"{len(names) - 3} more {kind}"])
