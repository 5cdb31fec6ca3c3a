"""Random semesters, built around a plan that fills every post, plus whatever load the GTAs cannot bear."""

import random

import attrs

from salsa.plugin import option

from .check import hindered, unfit
from .instance import HIGHEST_PREFERENCE, Assistant, Course, Semester
from .meetings import Week, parse_meetings

LOADS = (0.25, 0.25, 0.33, 0.33, 0.5, 0.5, 0.5, 0.67, 1.0)
QUALIFICATION = frozenset(["ITA"])
LECTURES = [f"MWF {hour:02}:30-{hour + 1:02}:20" for hour in range(8, 16)] + [
    f"TR {hour:02}:00-{hour + 1:02}:15" for hour in (8, 11, 14)
]
LABS = [f"{day} {hour:02}:30-{hour + 2:02}:20" for day in "MTWRF" for hour in (8, 10, 12, 14)]
# In a large department a GTA still knows about this many courses.
MOST_KNOWN = 45
TINY = {"gtas": 3, "excess": 0.3}


@attrs.frozen
class GeneratorOptions:
    gtas: int = option(30, "how many GTAs; there are about twice as many posts", low=1, high=2000)
    excess: float = option(0.0, "above 0, the load exceeds the capacity by this share, so posts must stay open", high=1)
    willing: float = option(0.5, "the share of courses for which a GTA gives a preference", high=1)
    pinned: float = option(0.0, "about this share of the courses has a pinned GTA", high=1)
    min_load: float = option(0.0, "each GTA's min_load, as a share of a load that all can have at once", high=1)


def generate(options: GeneratorOptions, seed: int) -> Semester:
    rng = random.Random(seed)
    gtas = [_gta(f"G{number + 1:03}", rng) for number in range(options.gtas)]
    planted = [(course, gta.name) for gta in gtas for course in _workload(gta, rng)]
    unmet = (1 + options.excess) * sum(gta.capacity for gta in gtas) - sum(course.load for course, _ in planted)
    while options.excess and unmet > 0:
        planted.append((_course(rng), ""))
        unmet -= planted[-1][0].load
    # Neither names nor rows may give the plan away.
    rng.shuffle(planted)
    labels: dict[str, str] = {"": ""}
    for course, _ in planted:
        for kind, label in (("B", course.bundle), ("C", course.confine)):
            labels.setdefault(label, f"{kind}{len(labels)}")
    courses = [
        attrs.evolve(course, name=f"CS{101 + number}", bundle=labels[course.bundle], confine=labels[course.confine])
        for number, (course, _) in enumerate(planted)
    ]
    willing, finished = options.willing * min(1, 2 * MOST_KNOWN / max(1, len(courses))), {}
    for gta in gtas:
        own = {course.name for course, (_, name) in zip(courses, planted, strict=True) if name == gta.name}
        liked = [course.name for course in courses if course.name in own or rng.random() < willing]
        enrolled = frozenset(course.name for course in rng.sample(courses, min(2, len(courses)))) - own
        levels = {name: rng.randint(1, HIGHEST_PREFERENCE) * 1.0 for name in liked}
        least = round(options.min_load * sum(course.load for course in courses if course.name in own), 9)
        finished[gta.name] = attrs.evolve(gta, preferences=levels, enrolled=enrolled, min_load=least)
    for number, (_, name) in enumerate(planted):
        if name and rng.random() < options.pinned:
            courses[number] = attrs.evolve(courses[number], pinned=(name,))
    return Semester({course.name: course for course in courses}, finished)


def _gta(name: str, rng: random.Random) -> Assistant:
    busy: Week = parse_meetings(rng.choice(LECTURES)) | parse_meetings(rng.choice(LECTURES))
    return Assistant(
        name, 0.5 if rng.random() < 0.15 else 1.0, QUALIFICATION if rng.random() < 0.7 else frozenset(), busy
    )


def _course(rng: random.Random) -> Course:
    """Grading has no times. Teaching has, and needs the qualification."""
    if rng.random() < 0.45:
        return Course(str(rng.random()), rng.choice(LOADS))
    return Course(str(rng.random()), rng.choice(LOADS), parse_meetings(rng.choice(LABS + LECTURES)), QUALIFICATION)


def _workload(gta: Assistant, rng: random.Random) -> list[Course]:
    held: list[Course] = []
    for _ in range(12):
        course = _course(rng)
        if not unfit(attrs.evolve(gta, preferences={course.name: 1}), course) and not hindered(gta, course, held):
            held.append(course)
    if len(held) > 1 and rng.random() < 0.12:
        held[:2] = [attrs.evolve(course, bundle=f"bundle of {gta.name}") for course in held[:2]]
    return [attrs.evolve(course, confine=gta.name) for course in held] if len(held) > 2 and rng.random() < 0.2 else held
