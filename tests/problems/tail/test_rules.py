"""Searching with check intervals, uncovered flights and an old plan."""

import random
import shutil
from functools import cache
from pathlib import Path

import pytest

import salsa
from salsa.problems.tail import Tail, timetable
from salsa.problems.tail.airline import Airline
from salsa.problems.tail.instance import Aircraft, Flight, Schedule
from salsa.testing import check_plugin, check_proofs
from tests.problems.tail.test_search import assert_exact, generated
from tests.support.schedules import all_plans, at, planned, tiny

CASES = Path(__file__).parents[2] / "cases"
SEEDS = range(100)


@cache
def case(seed):
    instance = planned(seed)
    return instance, all_plans(instance.data.schedule)


@pytest.fixture
def merged(monkeypatch):
    """As on a very large schedule, the network does not tell the aircraft of a kind apart."""
    monkeypatch.setattr(timetable, "MOST_DISTINCT_PAIRS", 0)


@pytest.mark.parametrize(
    "term", ["auto", "DFS(cheapest)", "DFS(safest, lenient)", "DFS(noisy_regret)", "DFS(min_size)", "COLGEN(DFS())"]
)
def test_complete_searches_agree_with_brute_force(term):
    for seed in SEEDS[:25] if term == "auto" else SEEDS:
        instance, plans = case(seed)
        assert_exact(salsa.solve(term, instance, seed=seed, clock="work"), plans)


def test_each_plan_is_counted_once():
    counts = [len(case(seed)[1]) for seed in SEEDS]
    assert [salsa.solve("COUNT(min_size)", case(seed)[0]).solutions for seed in SEEDS] == counts
    assert counts.count(0) > 15
    assert sum(count > 3 for count in counts) > 25


@pytest.mark.parametrize("variable", ["regret", "cheapest", "min_size"])
def test_freeing_everything_reaches_the_optimum_from_the_worst_plan(variable):
    for instance, plans in map(case, SEEDS):
        if len(plans) > 1:
            worst = max(plans, key=lambda plan: plan[1])[0]
            result = salsa.solve(f"LOOP(30, LNS(window,100%,100, DFS({variable})))", instance, start=worst)
            assert result.objective == round(min(cost for _, cost in plans), 2)


@pytest.mark.slow
def test_proofs_hold_where_aircraft_are_merged(merged):
    for seed in SEEDS[:40]:
        instance = (planned if seed % 2 else tiny)(seed, 5)
        check_proofs(instance, [plan for plan, _ in all_plans(instance.data.schedule)], terms=3, seed=seed)


@pytest.mark.parametrize("is_merged", [False, True])
def test_a_new_plan_covers_most_then_changes_least_then_costs_least(is_merged, request):
    if is_merged:
        request.getfixturevalue("merged")
    for seed in SEEDS[:40]:
        instance, plans, rng = planned(seed), case(seed)[1], random.Random(seed)
        schedule = instance.data.schedule
        old = {name: rng.choice([*schedule.aircraft, "", "sold"]) for name in list(schedule.flights)[1:]} | {"x": "t0"}
        result = salsa.solve("auto", instance, replan=old, clock="work")
        ranks = [
            (list(plan.values()).count(""), sum(old.get(name, tail) != tail for name, tail in plan.items()), cost)
            for plan, cost in plans
        ]
        assert result.status == ("optimal" if plans else "infeasible")
        if plans:
            found = list(result.solution.values()).count(""), len(result.changes), result.objective
            assert found == pytest.approx(min(ranks), abs=0.005)


def test_a_draft_is_never_reported_but_repair_makes_it_legal():
    instance, heard = generated(aircraft=12, days=4, check_interval=8, restricted=0), []
    draft = "LDS(safest,0,0,100, value=lenient)"
    result = salsa.solve(draft, instance, on_best=heard.append)
    assert (result.status, result.solution, result.trace, heard) == ("unknown", None, (), [])
    assert "since its last check" in result.notes[-1]
    step = "ACCEPT(THRESHOLD(0), LNS(trouble,RANDOM(2,8),70, LDS(noisy_regret,0,9,0)))"
    result = salsa.solve(f"DO({draft}, REPAIR({step}))", instance, time_limit=5, clock="work")
    assert (result.status, result.stop_reason, len(result.trace)) == ("feasible", "end", 1)


def test_a_draft_gets_each_aircraft_to_its_own_maintenance(merged):
    instance = generated(aircraft=60, days=3, maintenance=0.1)
    assert salsa.solve("LDS(safest,0,0,100, value=lenient)", instance).status == "unknown"
    assert salsa.solve("feasible", instance, time_limit=5, clock="work").status == "feasible"


def test_the_kit_passes_with_all_rules():
    check_plugin(Tail, generated(aircraft=3, days=2, flights=9, check_interval=3, optional=0.5, through=0.3))


def test_an_aircraft_that_is_due_keeps_its_limit():
    result = salsa.solve("auto", CASES / "tail-check-due")
    assert result.status == "optimal"
    assert result.solution["AA1"] == result.solution["AA2"] == "N102"


def test_local_times_give_a_plan():
    assert (
        salsa.solve("auto", salsa.read(CASES / "tail-local-times", options={"timezone": "local"})).status == "optimal"
    )


def test_repeated_numbers_give_a_plan_once_the_aircraft_that_is_due_has_a_base(tmp_path):
    """Both aircraft at JFK are needed on both days, and one has five hours left."""
    folder = shutil.copytree(CASES / "tail-repeated-number", tmp_path / "schedule")
    assert "without a table of bases" in salsa.solve("auto", folder).reason
    (folder / "bases.csv").write_text("airport,duration\nJFK,480\n")
    result = salsa.solve("auto", folder)
    assert (result.status, len(result.solution)) == ("optimal", 12)


def test_a_cancelled_round_trip_changes_nothing_else():
    folder = CASES / "replan"
    result = salsa.solve("auto", folder / "round-trip-cancelled", replan=folder / "yesterday.csv")
    assert (result.status, result.changes, len(result.dropped)) == ("optimal", (), 2)


def test_a_cancelled_leg_leaves_flights_uncovered_only_on_request():
    today, old = CASES / "replan" / "leg-cancelled", CASES / "replan" / "yesterday.csv"
    refusal = salsa.solve("auto", today, replan=old)
    assert refusal.status == "infeasible"
    assert "--set uncovered=COST" in refusal.reason
    result = salsa.solve(
        "auto", salsa.read(today, options={"uncovered": 50_000}), replan=old, time_limit=1, clock="work"
    )
    (uncovered,) = (name for name, tail in result.solution.items() if not tail)
    assert any("not flown" in note and uncovered in note for note in result.notes)


def test_column_generation_reaches_prices_far_above_the_costs():
    """A large penalty makes a change dear, while the first prices are all 0."""
    fleet = {tail: Aircraft(tail, "x", airport, check_interval=10) for tail, airport in ("aA", "bB")}
    flights = {"f": Flight("A", "B", at(0), at(60), "f"), "g": Flight("B", "A", at(90), at(150), "g", penalty=1e8)}
    instance = salsa.Instance(Tail(), Airline(Schedule(flights=flights, aircraft=fleet)))
    result = salsa.solve("COLGEN(DFS(path_first))", instance, replan={"f": "b", "g": "b"})
    assert (result.status, result.solution) == ("optimal", {"f": "a", "g": "b"})
