"""Pins and least loads."""

import random
import re

import attrs
import pytest

import salsa
from salsa.problems.gta import Gta
from salsa.problems.gta.generate import GeneratorOptions, generate
from salsa.problems.gta.instance import Assistant, Course, Semester
from salsa.problems.gta.meetings import parse_meetings
from salsa.problems.gta.obstacles import obstacle
from salsa.problems.gta.posts import Department
from salsa.testing import check_plugin
from tests.problems.gta.test_search import objective_or_none
from tests.support import semesters, varied

TERMS = [
    "DFS(static_size, occurrence)",
    "DFS(TIES(heaviest), UNIFORM)",
    "ERA(sweeps=5)",
    "MINCONFLICTS(0.3, sweeps=5)",
    "DO(FIRST(DFS(lightest, tightest)), LOOP(5, LNS(chain,2,50, THEN(ERA(sweeps=3), DFS(min_size, follow)))))",
]
MONDAY = parse_meetings("M 09:00-10:00")


def instance_of(semester):
    return salsa.Instance(Gta(), Department(semester))


def semester_of(courses, **min_loads):
    levels = {course.name: 3 for course in courses if course.name != "unwanted"}
    gtas = {name: Assistant(name, 2, preferences=levels, min_load=least) for name, least in min_loads.items()}
    return Semester({course.name: course for course in courses}, gtas)


def test_each_search_agrees_with_brute_force():
    statuses = set()
    for seed in range(30):
        instance, plans = varied.demands(seed)
        best = max(filter(None, (objective_or_none(instance, plan) for plan in plans)), default=None)
        for term in TERMS:
            result = salsa.solve(term, instance, seed=seed)
            statuses.add(result.status)
            if result.stop_reason == "proof" or term.startswith("DFS"):
                assert (result.status, result.objective) == ("optimal" if best else "infeasible", best)
    assert {"optimal", "feasible", "infeasible"} <= statuses


def test_an_obstacle_is_named_only_if_there_is_no_plan():
    named = 0
    for seed in range(80):
        rng = random.Random(seed)
        semester = semesters.crowded(rng)
        semester.gtas.update(
            {name: attrs.evolve(gta, min_load=rng.choice([0.5, 1, 2])) for name, gta in semester.gtas.items()}
        )
        instance = instance_of(semester)
        has_plan = any(objective_or_none(instance, plan) for plan in semesters.plans(semester))
        assert (salsa.solve("FIRST(DFS())", instance).status != "infeasible") == has_plan
        named += obstacle(semester) is not None
    assert named > 5


@pytest.mark.parametrize(
    ("courses", "min_loads", "reason"),
    [
        ([Course("a", 1, pinned=("X", "Y"))], {}, "a has more pinned GTAs than posts: X and Y for 1"),
        ([Course("unwanted", 1, pinned=("X",))], {}, "X is pinned to unwanted, but has no preference for it"),
        ([Course(n, 1, MONDAY, pinned=("X",)) for n in "ab"], {}, "another course at that time, being pinned to a"),
        ([Course(n, 1, bundle="B", pinned=(n,)) for n in "XY"], {}, "the bundle B is pinned to both X and Y"),
        ([Course("a", 1)], {"X": 3}, "X has a min_load of 3, but a capacity of 2"),
        ([Course("a", 1), Course("b", 1, pinned=("Y",))], {"X": 2}, "can get at most 1, from a"),
        ([Course(n, 1) for n in "abc"], {"X": 2, "Y": 2}, "X and Y need a load of 4 .* only 3, from a, b and c"),
        ([Course("a", 2)], {"X": 1, "Y": 1}, "X and Y need at least 2 posts .* only 1, from a"),
        ([Course(n, 1, MONDAY) for n in "ab"], {"X": 2}, "no plan gives each GTA the min_load"),
    ],
)
def test_what_cannot_hold_gets_its_reason(courses, min_loads, reason):
    result = salsa.solve("auto", instance_of(semester_of(courses, **{"X": 0, "Y": 0} | min_loads)))
    assert result.status == "infeasible"
    assert re.search(reason, result.reason)


def test_the_checker_names_the_rule():
    instance = instance_of(semester_of([Course("a", 1, pinned=("X",)), Course("b", 1)], X=0, Y=1))
    with pytest.raises(salsa.InvalidSolution, match="a lacks X, who is pinned to it"):
        salsa.check(instance, [("a", "Y")])
    with pytest.raises(salsa.InvalidSolution, match="Y has a load of 0, less than the min_load of 1"):
        salsa.check(instance, [("a", "X"), ("b", "X")])


def test_a_pin_stays_wherever_a_start_lists_it():
    instance = instance_of(semester_of([Course("a", 1, staff=2, pinned=("X",)), Course("b", 2)], X=0, Y=0, Z=0))
    result = salsa.solve("LOOP(20, LNS(chain,100%,0, DFS()))", instance, start=[("a", "Y"), ("a", "X")])
    assert ("a", "X") in result.solution
    assert result.objective[0] == 3


@pytest.mark.parametrize("excess", [0, 0.2])
def test_a_semester_with_no_load_to_spare_gets_a_plan(excess):
    semester = generate(GeneratorOptions(min_load=1, pinned=0.1, excess=excess), 1)
    assert any(course.pinned for course in semester.courses.values())
    assert salsa.solve("auto", instance_of(semester), clock="work", time_limit=0.3).status == "feasible"


def test_the_plugin_conforms():
    check_plugin(Gta(), instance_of(generate(GeneratorOptions(gtas=3, excess=0.3, min_load=0.7, pinned=0.2), 2)))
