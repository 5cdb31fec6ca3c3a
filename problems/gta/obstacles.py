"""Why the pins and the least loads cannot hold, where that can be seen without a search. Each reason is a proof."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import accumulate, pairwise, starmap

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

    offers, posts_needed, load_needed = dict[str, list[str]](), dict[str, float](), dict[str, float]()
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
        load_needed[name] = lacking
    loads = {name: course.load for name, course in semester.courses.items()}
    for needs, sizes in ((load_needed, loads), (posts_needed, dict.fromkeys(loads, 1.0))):
        group = _competing(offers, needs, sizes, seats)
        takers = Counter(course for gta in group for course in offers[gta])
        need = math.fsum(needs[gta] for gta in group)
        supply = math.fsum(sizes[course] * min(seats[course], count) for course, count in takers.items())
        if need > supply:
            amount = f"a load of {need:g}" if sizes is loads else f"at least {need:g} posts"
            return (
                f"to reach their min_load, {_listed(group, 'GTAs')} need {amount} beside any pins,"
                f" but can get only {supply:g}, from {_listed(list(takers), 'courses')}"
            )
    return None


def _competing(
    offers: Mapping[str, list[str]], needs: Mapping[str, float], sizes: Mapping[str, float], seats: Mapping[str, int]
) -> list[str]:
    """GTAs whose needs cannot all be met even if posts could be shared: one side of a minimum cut. Or nobody."""
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    left = {course: size * seats[course] for course, size in sizes.items()}

    def room(gta: str, course: str) -> float:
        return sizes[course] - shares[course].get(gta, 0.0)

    for first in needs:
        need = needs[first]
        while need > LEEWAY:
            # For each GTA who is reached: who would take over a share of theirs, and of which course.
            relief: dict[str, tuple[str, str]] = {}
            queue, path = [first], list[tuple[str, str]]()
            for gta in queue:
                courses = [course for course in offers[gta] if room(gta, course) > LEEWAY]
                if path := [(gta, course) for course in courses if left[course] > LEEWAY][:1]:
                    break
                for course in courses:
                    for other, share in shares[course].items():
                        if share > LEEWAY and other != first and other not in relief:
                            relief[other] = gta, course
                            queue.append(other)
            if not path:
                return sorted(queue)
            while path[-1][0] != first:
                path.append(relief[path[-1][0]])
            given_up = [(gta, course) for (gta, _), (_, course) in pairwise(path)]
            amount = min(need, left[path[0][1]], *starmap(room, path), *(shares[c][gta] for gta, c in given_up))
            for pairs, change in ((path, amount), (given_up, -amount)):
                for gta, course in pairs:
                    shares[course][gta] = shares[course].get(gta, 0.0) + change
            left[path[0][1]] -= amount
            need -= amount
    return []


def _names(courses: list[Course]) -> str:
    return _listed([course.name for course in courses], "courses")


def _listed(names: list[str], kind: str) -> str:
    return listed(names if len(names) <= MOST_NAMED else [*names[:3], f"{len(names) - 3} more {kind}"])
