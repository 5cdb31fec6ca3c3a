"""The semester as arrays, for the space, the moves and the fragments."""

import math
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from salsa.kernel import Flags, Floats, Ints, compiled
from salsa.plugin import Baseline
from salsa.plugin.tables import TableOptions

from .instance import HIGHEST_PREFERENCE, LEEWAY, Semester
from .meetings import Week
from .obstacles import obstacle

NONE = -1


def _numbered(labels: Iterable[Hashable]) -> Ints:
    """Equal labels get equal numbers, and an empty one gets NONE."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) if label else NONE for label in labels], np.int64)


def _overlaps(rows: list[Week], columns: list[Week]) -> Flags:
    """Cuts the week wherever a meeting starts or ends, and compares the pieces that each covers."""
    spans = {
        meeting: (1440 * meeting.day + meeting.start, 1440 * meeting.day + meeting.end)
        for week in rows + columns
        for meeting in week
    }
    cuts = np.unique(list(spans.values()))

    def pieces(weeks: list[Week]) -> Any:
        covered = np.zeros((len(weeks), len(cuts)), np.float32)
        for index, week in enumerate(weeks):
            for meeting in week:
                covered[index, slice(*np.searchsorted(cuts, spans[meeting]))] = 1
        return covered

    return np.asarray(pieces(rows) @ pieces(columns).T > 0)


@compiled
class Posts:
    """A solution has the GTA of each post, or NONE. A pair is a course with a GTA who could take it alone.

    A filled post scores `reward` plus the logarithm of its preference, and a reward outweighs all logarithms. In a
    re-plan, a pair that `is_old` gains the weight of a `change` on top. The first posts of a course have its pins.
    If the semester `is_hopeless`, the pins may be incomplete.
    """

    reward: float
    change: float
    is_hopeless: bool
    pin: Ints
    min_load: Floats
    has_min_load: bool
    first_post: Ints
    course_of: Ints
    load: Floats
    bundle: Ints
    first_bundled: Ints
    bundled: Ints
    compatible: Flags
    is_tied: Flags
    capacity: Floats

    first_pair: Ints
    pair_course: Ints
    pair_gta: Ints
    pair_gain: Floats
    pair_level: Floats
    is_old: Flags
    old_pairs: Ints
    first_offer: Ints
    offers: Ints
    gain: Floats

    def __init__(self, semester: Semester, baseline: Baseline | None = None) -> None:
        courses, gtas = list(semester.courses.values()), list(semester.gtas.values())
        staff = np.array([course.staff for course in courses], np.int64)
        self.first_post, self.course_of = np.append(0, np.cumsum(staff)), np.repeat(np.arange(len(courses)), staff)
        logarithms = len(self.course_of) * math.log(HIGHEST_PREFERENCE)
        self.change, self.reward = map(float, baseline.weights(logarithms) if baseline else (0, 1 + logarithms))
        self.load = np.array([course.load for course in courses], float)
        self.capacity = np.array([gta.capacity + LEEWAY for gta in gtas], float)
        self.min_load = np.array([gta.min_load - LEEWAY for gta in gtas], float)
        self.has_min_load, self.is_hopeless = bool((self.min_load > 0).any()), obstacle(semester) is not None
        self.pin, columns = np.full(len(self.course_of), NONE), {gta.name: number for number, gta in enumerate(gtas)}
        for first, course in zip(self.first_post.tolist(), () if self.is_hopeless else courses, strict=False):
            for post, name in enumerate(course.pins(), start=first):
                self.pin[post] = columns[name]

        self.bundle, group = _numbered(course.bundle for course in courses), _numbered(c.confine for c in courses)
        self.bundled = np.argsort(self.bundle, kind="stable")
        self.first_bundled = np.searchsorted(self.bundle[self.bundled], np.arange(len(courses) + 1))
        times = [course.times for course in courses]
        clashes = _overlaps(times, times) | np.eye(len(courses), dtype=np.bool_)
        self.compatible = ~clashes & (group[:, None] == group)
        # The paper's binary constraints, for the degree of a course.
        self.is_tied = clashes | ((group[:, None] == group) & (group != NONE))
        self.is_tied |= (self.bundle[:, None] == self.bundle) & (self.bundle != NONE)

        self.gain = np.full((len(courses), len(gtas)), -math.inf)
        numbers = {course.name: number for number, course in enumerate(courses)}
        for column, gta in enumerate(gtas):
            for name, level in gta.preferences.items():
                if name not in gta.enrolled and semester.courses[name].requires <= gta.qualifications:
                    self.gain[numbers[name], column] = math.log(level)
        self.gain[_overlaps(times, [gta.busy for gta in gtas]) | (self.load[:, None] > self.capacity)] = -math.inf
        self.pair_course, self.pair_gta = map(
            np.ascontiguousarray, np.nonzero(np.isfinite(self.gain) & (staff[:, None] > 0))
        )
        is_old = np.zeros(self.gain.shape, np.bool_)
        for name, holder in baseline.rows if baseline else ():
            if holder in columns:
                is_old[numbers[name], columns[holder]] = True
        self.is_old = is_old[self.pair_course, self.pair_gta]
        self.old_pairs = np.flatnonzero(self.is_old)
        self.pair_level = np.exp(self.gain[self.pair_course, self.pair_gta])
        self.pair_level[self.is_old] += HIGHEST_PREFERENCE * min(1.0, self.change)
        self.gain[is_old] += self.change
        self.pair_gain = self.gain[self.pair_course, self.pair_gta]
        self.first_pair = np.searchsorted(self.pair_course, np.arange(len(courses) + 1))
        # The same pairs, by GTA.
        self.offers = np.argsort(self.pair_gta, kind="stable")
        self.first_offer = np.searchsorted(self.pair_gta[self.offers], np.arange(len(gtas) + 1))

    def worth(self, post: int, gta: int) -> float:
        return 0.0 if gta == NONE else self.reward + float(self.gain[self.course_of[post], gta])


@attrs.frozen
class Department:
    semester: Semester
    options: TableOptions = attrs.field(factory=TableOptions, eq=False)
    baseline: Baseline | None = None

    @cached_property
    def posts(self) -> Posts:
        """Made once, and shared by all workers."""
        return Posts(self.semester, self.baseline)
