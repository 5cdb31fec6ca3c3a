"""A semester as the administrator gives it."""

import attrs

from .meetings import Week

HIGHEST_PREFERENCE = 5
# Loads may add up to this much more than a capacity, since thirds and tenths are not exact.
LEEWAY = 1e-9

# For each post, its course and its GTA, who is "" if the post is open.
Plan = list[tuple[str, str]]


@attrs.frozen
class Course:
    name: str
    load: float
    times: Week = frozenset()
    requires: frozenset[str] = frozenset()
    staff: int = 1
    bundle: str = ""
    confine: str = ""
    pinned: tuple[str, ...] = ()

    def pins(self) -> list[str]:
        """Each pinned GTA once."""
        return list(dict.fromkeys(self.pinned))


@attrs.frozen
class Assistant:
    """`preferences` leaves out the courses that the GTA never takes."""

    name: str
    capacity: float
    qualifications: frozenset[str] = frozenset()
    busy: Week = frozenset()
    enrolled: frozenset[str] = frozenset()
    preferences: dict[str, float] = attrs.Factory(dict)
    min_load: float = 0.0


@attrs.frozen
class Semester:
    courses: dict[str, Course]
    gtas: dict[str, Assistant]
    remarks: list[str] = attrs.field(factory=list, eq=False)

    def workloads(self, plan: Plan) -> dict[str, list[Course]]:
        held: dict[str, list[Course]] = {name: [] for name in self.gtas}
        for course, gta in plan:
            if gta:
                held[gta].append(self.courses[course])
        return held
