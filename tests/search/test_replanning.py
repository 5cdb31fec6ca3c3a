"""Re-planning against brute force, and what a user sees of it."""

import math
import random
from contextlib import suppress

import attrs
import pytest

import salsa
from salsa.plugin.tables import ReplanOptions
from salsa.problems.crew import Crew
from salsa.problems.crew.common import Options
from salsa.problems.crew.rosters import generate as crew_generator
from salsa.problems.crew.rosters.month import Duty, Member, Month
from salsa.problems.crew.rosters.task import RosterTask
from salsa.problems.gta import Gta
from salsa.problems.gta.instance import Assistant, Course, Semester
from salsa.problems.gta.posts import Department
from salsa.search.result import Change
from salsa.testing.terms import RandomTerms
from tests.support import varied


def crew_case(seed, rng, change_cost):
    instance, plans = varied.rosters(seed)
    task = attrs.evolve(instance.data, options=attrs.evolve(instance.data.options, change_cost=change_cost))
    old = {name: rng.choice([*task.crew_names, "", "gone"]) for name in task.month.pairings if rng.random() < 0.85}
    rows = set(old.items())

    def rank(plan):
        return sum(not who for who in plan.values()), len(rows - set(plan.items())), task.cost(plan)

    return salsa.Instance(Crew(), task), plans, old and old | {"cancelled": "x"}, rank


def gta_case(seed, rng, change_cost):
    instance, plans = (varied.demands if seed % 3 else varied.gta)(seed)
    semester = instance.data.semester
    posts = [name for name, course in semester.courses.items() for _ in range(course.staff)]
    old = [(name, rng.choice([*semester.gtas, "", "gone"])) for name in posts]
    instance = salsa.Instance(Gta(), Department(semester, ReplanOptions(change_cost=change_cost)))

    def rank(plan):
        instance.check(plan)
        filled = {row for row in plan if row[1]}
        logarithms = math.fsum(math.log(semester.gtas[who].preferences[name]) for name, who in filled)
        return -len(filled), len({row for row in old if row[1]} - filled), -logarithms

    return instance, plans, old, rank


@pytest.mark.parametrize(("case", "change_costs"), [(crew_case, (0, 0.5, 3, 1e15)), (gta_case, (0, 0.3, 1, 1e15))])
def test_a_proof_is_the_optimum_of_brute_force(case, change_costs):
    proofs = []
    for seed in range(30):
        rng = random.Random(seed)
        change_cost = rng.choice(change_costs) if rng.random() < 0.4 else math.inf
        instance, plans, old, rank = case(seed, rng, change_cost)
        if not old:
            continue

        def order(plan, rank=rank, price=change_cost):
            uncovered, changes, cost = rank(plan)
            return (uncovered, changes, cost) if price > 1e14 else (uncovered, 0, cost + price * changes)

        orders = []
        for plan in plans:
            with suppress(salsa.InvalidSolution):
                orders.append(order(plan))
        terms = RandomTerms(instance, seed)
        for term in ("DFS()", "junker" if case is crew_case else "auto", terms.complete()):
            result = salsa.solve(term, instance, replan=old, seed=seed, clock="work", time_limit=0.1, workers=2)
            assert (result.status == "infeasible") == (not orders)
            proofs.append(result.stop_reason == "proof")
            if orders:
                assert (result.objective, result.bound) == (salsa.check(instance, result.solution), None)
                assert len(result.changes) == rank(result.solution)[1]
            if result.status == "optimal":
                assert order(result.solution) == pytest.approx(min(orders), rel=0, abs=2e-3)
    assert sum(proofs) > 0.85 * len(proofs)


def month(costs=(), penalties=(1e4, 1e4), **options):
    pairings = {
        name: Duty(0, 60, 60, name, "A", penalty=penalty) for name, penalty in zip("pq", penalties, strict=True)
    }
    return salsa.Instance(
        Crew(), RosterTask(Month({n: Member(n, "A") for n in "xy"}, pairings, dict(costs)), Options(**options))
    )


def test_the_result_lists_what_has_changed():
    courses = {"a": Course("a", 1, staff=2), "b": Course("b", 1), "c": Course("c", 1)}
    gtas = {
        name: Assistant(name, 1, preferences=dict.fromkeys(own, 2)) for name, own in zip("WXYZ", "aabc", strict=True)
    }
    old = [("a", "V"), ("a", "X"), ("b", ""), ("d", "Z")]
    result = salsa.solve("auto", salsa.Instance(Gta(), Department(Semester(courses, gtas))), replan=old)
    assert (result.status, result.objective, result.changes) == ("optimal", [4, 2], (Change("a", "V", "W"),))
    assert (result.added, result.dropped, result.new) == ((Change("b", "", "Y"), Change("c", "", "Z")), ("d",), ("c",))


@pytest.mark.parametrize(("change_cost", "changes", "cost"), [(math.inf, 0, 0), (6, 0, 0), (4, 2, -10)])
def test_changes_can_be_traded_for_cost(change_cost, changes, cost):
    instance, seen = month({("y", "p"): -10}, change_cost=change_cost), []
    result = salsa.solve(
        "auto", instance, replan={"p": "x", "q": "y"}, on_best=lambda best: seen.append(best.objective)
    )
    assert (result.status, len(result.changes), result.objective) == ("optimal", changes, cost)
    assert seen == [objective for _, objective in result.trace] == [0, -10][: 1 + bool(changes)]
    assert ("change_cost has no effect" in str(salsa.solve("auto", instance).notes)) == (change_cost < math.inf)


def test_no_proof_is_claimed_where_the_weights_swallow_the_cents():
    pairings = {f"p{n}": Duty(0, 60, 60, f"p{n}", "A", frozenset("q"), 1e9 * (n % 2)) for n in range(40)}
    instance = salsa.Instance(Crew(), RosterTask(Month({"x": Member("x", "A")}, pairings)))
    result = salsa.solve("DFS()", instance, replan=dict.fromkeys(pairings, "x"))
    assert (result.status, result.objective) == ("feasible", 2e10)
    assert "too wide a range" in result.notes[0]


def test_the_first_descent_follows_the_old_plan():
    whole = crew_generator.generate(crew_generator.GeneratorOptions(), 1)
    old = salsa.solve("LDS(longest,0,0,100)", salsa.Instance(Crew(), RosterTask(whole))).solution
    gone = next(iter(whole.crew))
    crew = {name: member for name, member in whole.crew.items() if name != gone}
    rest = Month(crew, whole.pairings, {pair: cost for pair, cost in whole.costs.items() if pair[0] != gone})
    result = salsa.solve("FIRST(DFS(regret))", salsa.Instance(Crew(), RosterTask(rest)), replan=old)
    assert {change.before for change in result.changes} - {""} == {gone}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"replan": {"CS101": "x"}}, "nothing in common with the instance; it names 'CS101', and the instance 'p'"),
        ({"replan": {}}, "the old plan is empty"),
        ({"replan": [("p", "x")]}, "this list does not have the form of a solution of the crew problem"),
        ({"replan": {"p": "x"}, "start": {}}, "not both"),
        ({"start": {"p": "z"}}, "no crew member 'z'; to repair .* replan="),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises((salsa.InputError, salsa.InvalidSolution), match=message):
        salsa.solve("auto", month(), **arguments)


def test_some_instances_cannot_be_replanned(instance):
    with pytest.raises(salsa.InputError, match="the satellite problem cannot be re-planned"):
        salsa.solve("auto", instance, replan=[])
    with pytest.raises(salsa.InputError, match="an OR-Library file cannot be re-planned"):
        salsa.solve("auto", varied.chains(0)[0], replan={"1": "1"})
