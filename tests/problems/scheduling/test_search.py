"""All three models against brute force, and the search on generated shops and projects."""

import math
import random
import runpy
from functools import cache
from pathlib import Path

import attrs
import pytest

import salsa
from salsa.problems.scheduling import Placement, Scheduling, SchedulingProblem
from salsa.problems.scheduling.data import SchedulingData
from salsa.problems.scheduling.generate import GeneratorOptions, with_plan
from tests.support.workloads import FEATURES, all_plans, features_of, optimum, tiny_workload

EXAMPLES = Path(__file__).parents[3] / "examples" / "scheduling"
SEEDS = range(3 * len(FEATURES) * 5)
MOVES = """DO(LDS({0},0,0,100), LOOP(400, ACCEPT(ANNEAL(0.5,0.3),
    THEN(LNS(critical,RANDOM(1,4),60, LDS({0},0,0,100)), LNS(random,RANDOM(1,3),100, LDS({0},0,1,0, value=2))))))"""


def instance_of(workload):
    return salsa.Instance(SchedulingProblem(), SchedulingData(workload))


@cache
def case(seed):
    workload = tiny_workload(seed)
    best = optimum(workload)
    return instance_of(workload), best and pytest.approx(best[0])


@pytest.mark.parametrize("term", ["DFS(earliest)", "DFS(failing, best)", "auto"])
def test_each_feature_alone_and_mixed_agrees_with_brute_force(term):
    for seed in SEEDS[:: 4 if term == "auto" else 1]:
        instance, best = case(seed)
        result = salsa.solve(term, instance, clock="work", time_limit=1, workers=1)
        assert (result.status, result.objective) == ("optimal" if best is not None else "infeasible", best), seed


@pytest.mark.parametrize("model", ["reinsert", "shift"])
def test_moves_alone_keep_the_rules_and_nearly_always_find_the_optimum(model):
    missed = []
    for seed in SEEDS[::2]:
        instance, best = case(seed)
        result = salsa.solve(MOVES.format(model), instance, seed=seed)
        if result.objective != best:
            assert result.status not in ("optimal", "infeasible"), seed
            missed.append(features_of(seed))
    assert len(missed) < len(SEEDS) / 50, missed


@pytest.mark.parametrize("fragment", ["window", "job", "resource", "random"])
def test_the_complete_model_rebuilds_everything_to_the_optimum(fragment):
    for instance, best in map(case, SEEDS[1::7]):
        if best is not None:
            steps = f"THEN(LNS({fragment},2,80, DFS(tight)), LNS({fragment},100%,100, DFS(tight)))"
            term = f"DO(FIRST(DFS(earliest)), {steps})"
            assert salsa.solve(term, instance).objective == best


def test_a_new_plan_changes_least_and_then_costs_least():
    tried = 0
    for seed in SEEDS:
        workload, rng = tiny_workload(seed, most_tasks=3), random.Random(seed)
        tasks = [attrs.evolve(task, deadline=min(task.deadline or 12, 12)) for task in workload.tasks]
        workload = attrs.evolve(workload, tasks=tuple(tasks))
        if math.prod(12 * len(task.modes) for task in tasks) > 3500 or seed % 2:
            continue
        old = {task.name: Placement(rng.randint(0, 8), None, rng.choice(task.modes).name) for task in tasks}
        old |= {"t1": Placement(3, None, "sold")} if seed % 5 == 0 else {}
        old.pop("t2" if seed % 7 == 0 else None, None)

        def rank(cost, plan, old=old):
            return sum((plan[name].start, plan[name].mode) != old[name][::2] for name in plan if name in old), cost

        plans, tried = all_plans(workload), tried + 1
        result = salsa.solve("auto", instance_of(workload), replan=old, clock="work", time_limit=1, workers=1)
        assert result.status == ("optimal" if plans else "infeasible"), seed
        if plans:
            assert rank(result.objective, result.solution) == pytest.approx(min(rank(*found) for found in plans)), seed
            assert len(result.changes) == rank(0, result.solution)[0]
    assert tried > 50


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"flexibility": 3},
        {"flexibility": 2, "families": 4, "lags": 0.3, "releases": 0.5},
        {"families": 4, "breaks": 3, "due": 1, "dated": True},
        {"deadlines": 0.5, "fixed": 0.05, "flexibility": 2},
        {"kind": "project", "activities": 60},
        {"kind": "project", "activities": 700, "resources": 20},
        {"kind": "project", "activities": 60, "modes": 3, "breaks": 2, "lags": 0.3, "deadlines": 0.2},
        {"kind": "mixed", "families": 3, "breaks": 2, "modes": 2, "due": 0.5},
    ],
)
def test_auto_beats_the_plan_that_the_workload_was_made_around(options):
    workload, plan = with_plan(GeneratorOptions(jobs=12, machines=6, **options), 1)
    result = salsa.solve("auto", instance_of(workload), time_limit=0.3, clock="work", workers=2)
    assert result.bound <= result.objective <= salsa.check(instance_of(workload), plan)


def test_a_schedule_that_meets_the_bound_ends_the_run():
    workload, _ = with_plan(GeneratorOptions(jobs=100, machines=5), 1)
    term = "DO(LDS(reinsert,0,0,100), LOOP(20000, ACCEPT(THRESHOLD(0), LNS(critical,8,100, LDS(reinsert,0,0,100)))))"
    assert salsa.solve(term, instance_of(workload)).status == "optimal"


def test_a_breakdown_moves_few_tasks():
    workload, _ = with_plan(GeneratorOptions(jobs=15, machines=6), 2)
    old = salsa.solve("auto", instance_of(workload), time_limit=0.1, clock="work", workers=2).solution
    hit = next(task for task in workload.tasks[3::6] if old[task.name].start > 0)
    machines, number = list(workload.machines), hit.modes[0].machine
    machines[number] = attrs.evolve(machines[number], breaks=((old[hit.name].start, old[hit.name].start + 1),))
    broken = instance_of(attrs.evolve(workload, machines=tuple(machines)))
    result = salsa.solve("auto", broken, replan=old, time_limit=0.2, clock="work", workers=2)
    assert hit.name in {change.item for change in result.changes}
    assert len(result.changes) <= 3


def prefers_to_wait(schedule):
    return abs(schedule.starts[0] - 500) * 2.0


def test_a_rule_can_make_a_task_wait_and_leaves_no_false_proof():
    shop = Scheduling()
    shop.task(3, on=shop.machine("saw"))
    shop.rule(prefers_to_wait)
    result = salsa.solve("auto", shop, time_limit=0.05, clock="work", workers=2)
    assert (result.status, result.objective) == ("feasible", 503)


def test_the_guides_job_shop_has_fifteen_lines_and_prints_every_step(capsys):
    assert len((EXAMPLES / "jobshop.py").read_text().splitlines()) <= 15
    names = runpy.run_path(str(EXAMPLES / "jobshop.py"))
    assert (names["result"].status, len(capsys.readouterr().out.splitlines())) == ("optimal", 9)


def test_the_energy_example_pays_less_than_its_first_schedule():
    shop = runpy.run_path(str(EXAMPLES / "energy.py"))["model"](EXAMPLES / "batches.csv")
    terms = ("LDS(reinsert,0,0,100)", "auto")
    first, later = (salsa.solve(term, shop, clock="work", time_limit=0.1) for term in terms)
    assert later.objective < first.objective
