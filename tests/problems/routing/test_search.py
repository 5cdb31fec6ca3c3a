"""Both models against brute force, and the search on generated days."""

import math
import random
import runpy
from functools import cache
from pathlib import Path

import attrs
import pytest

import salsa
from salsa.problems.routing import Routing, RoutingProblem
from salsa.problems.routing.data import RoutingData
from salsa.problems.routing.generate import GeneratorOptions, with_plan
from tests.support.days import FEATURES, all_plans, features_of, tiny_day

EXAMPLES = Path(__file__).parents[3] / "examples" / "routing"
SEEDS = range(3 * len(FEATURES) * 3)
BLIND = "LNS({},RANDOM(1,6),70, LDS(mixed,0,0,100, value={}))"
INSERTION = f"""DO(LDS(far,0,0,100), LOOP(150, ACCEPT(ANNEAL(1,0.5, per=unit),
    THEN({BLIND.format("strings", "eager")}, {BLIND.format("routes", "new_route")}, {BLIND.format("related", "blink")},
         LNS(trouble,4,100, LDS(TIES(absent,50),0,2,0, value=TIES(cheapest,30)))))))"""


def instance_of(day):
    return salsa.Instance(RoutingProblem(), RoutingData(day))


@cache
def case(seed):
    day = tiny_day(seed)
    return instance_of(day), all_plans(day)


@pytest.mark.parametrize("term", ["DFS(extend)", "auto"])
def test_each_feature_alone_and_mixed_agrees_with_brute_force(term):
    for seed in SEEDS[:: 3 if term == "auto" else 1]:
        instance, plans = case(seed)
        result = salsa.solve(term, instance, clock="work", workers=1)
        assert result.status == ("optimal" if plans else "infeasible"), seed
        assert result.objective == (pytest.approx(min(cost for cost, _ in plans)) if plans else None), seed


def test_insertion_alone_keeps_the_rules_and_nearly_always_finds_the_optimum():
    """It can miss a route that is legal only when it is complete, as happens without the triangle inequality."""
    missed = []
    for seed in SEEDS:
        instance, plans = case(seed)
        result = salsa.solve(INSERTION, instance, seed=seed)
        assert plans or result.solution is None
        if plans and result.objective != pytest.approx(min(cost for cost, _ in plans)):
            missed.append(features_of(seed))
    assert len(missed) < len(SEEDS) / 15
    assert all(features & {"matrix", "times", "rules"} for features in missed)


def test_the_complete_model_rebuilds_everything_to_the_optimum():
    for instance, plans in map(case, SEEDS[::2]):
        if plans:
            worst = max(plans, key=lambda found: found[0])[1]
            result = salsa.solve("LNS(related,100%,100, DFS(extend))", instance, start=worst)
            assert result.objective == pytest.approx(min(cost for cost, _ in plans))


def test_a_new_plan_serves_most_of_the_old_then_changes_least_then_costs_least():
    for seed in SEEDS[::2]:
        (instance, plans), rng, old = case(seed), random.Random(seed), {}
        day = instance.data.day
        for visit in day.visits[: max(1, len(day.visits) - 1)]:
            old.setdefault(rng.choice([*day.vehicles, "sold"]), []).append(visit.name)

        def rank(cost, plan, old=old):
            holders = {visit: vehicle for vehicle, visits in plan.items() for visit in visits}
            now = [(holders.get(visit), vehicle) for vehicle, visits in old.items() for visit in visits]
            return sum(new is None for new, _ in now), sum(new != vehicle for new, vehicle in now), cost

        result = salsa.solve("auto", instance, replan=old, clock="work", workers=1)
        assert result.status == ("optimal" if plans else "infeasible"), seed
        if plans:
            assert rank(result.objective, result.solution) == pytest.approx(min(rank(*found) for found in plans)), seed
            assert len(result.changes) == rank(0, result.solution)[1]


@pytest.mark.parametrize("example", ["lateness", "incompatible", "fuel"])
def test_the_examples_rules_agree_with_brute_force(example, tmp_path):
    header, *orders = (EXAMPLES / "orders.csv").read_text().splitlines()
    model, has_mattered = runpy.run_path(str(EXAMPLES / f"{example}.py"))["model"], False
    for seed in range(4):
        (tmp_path / "orders.csv").write_text("\n".join([header, *random.Random(seed).sample(orders, 5)]))
        day = model(tmp_path / "orders.csv").as_instance().data.day
        day = attrs.evolve(day, types=(attrs.evolve(day.types[0], count=2),))
        best = min(cost for cost, _ in all_plans(day))
        assert salsa.solve(INSERTION, instance_of(day)).objective == pytest.approx(best)
        proved = salsa.solve("exact", instance_of(day))
        assert (proved.status, proved.objective) == ("optimal", pytest.approx(best))
        has_mattered |= salsa.solve("exact", instance_of(attrs.evolve(day, rules=()))).objective < best - 0.01
    assert has_mattered


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"windows": 1},
        {"windows": 3, "width": 30, "max_duration": True, "costs": True},
        {"pairs": 0.8, "windows": 1, "dimensions": 2},
        {"depots": 3, "types": 2, "restricted": 0.3, "open_ends": True, "optional": 0.2, "costs": True},
        {"matrix": True, "windows": 1},
    ],
)
def test_auto_gets_into_a_tight_fleet_and_beats_the_plan_that_the_day_was_made_around(options):
    day, plan = with_plan(GeneratorOptions(visits=120, spare=0, **options), 1)
    result = salsa.solve("auto", instance_of(day), time_limit=0.3, clock="work", workers=2)
    assert result.bound <= result.objective <= salsa.check(instance_of(day), plan)


def test_a_lost_vehicle_changes_only_its_own_visits():
    day, _ = with_plan(GeneratorOptions(visits=150, windows=1, spare=0.5), 2)
    old = salsa.solve("auto", instance_of(day), time_limit=0.2, clock="work", workers=2).solution
    old["sold"] = old.pop(next(iter(old)))
    result = salsa.solve("auto", instance_of(day), replan=old, time_limit=0.2, clock="work", workers=2)
    assert {change.item for change in result.changes} == set(old["sold"])


@pytest.mark.parametrize(
    ("fleet", "visit"),
    [({"shift": (0, 1e12)}, {"window": (0, 7)}), ({"capacity": [1e12, 2]}, {"demand": [1, 1]})],
)
def test_a_huge_limit_does_not_loosen_the_others(fleet, visit):
    day = Routing()
    day.vehicles(1, name="van", depot=(0, 0), **fleet)
    for name in "abc":
        day.visit((10, 0), name=name, **visit)
    assert salsa.solve("exact", day).status == "infeasible"
    with pytest.raises(salsa.InvalidSolution):
        salsa.check(day, {"van": ["a", "b", "c"]})


def at_least_three_visits(route):
    return math.inf if len(route.visits) < 3 else 0.0


def test_auto_finds_a_plan_when_a_rule_forbids_short_routes():
    day, rng = Routing(), random.Random(1)
    day.vehicles(12, depot=(0, 0), capacity=10)
    for _ in range(62):
        day.visit((rng.randint(-50, 50), rng.randint(-50, 50)), demand=1)
    day.rule(at_least_three_visits)
    assert salsa.solve("auto", day, time_limit=0.3, clock="work", workers=1).status == "feasible"
