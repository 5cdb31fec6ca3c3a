"""The checker, against plain enumeration, the referee and PyVRP; and the reasons for having no plan."""

import math
import random
import subprocess
import sys
from contextlib import suppress
from itertools import pairwise

import attrs
import numpy as np
import pytest

import salsa
from salsa import InvalidSolution
from salsa.problems.routing import Routing, RoutingProblem, check, obstacles
from salsa.problems.routing.generate import GeneratorOptions, with_plan
from salsa.problems.routing.writing import write_day
from tests.support.days import all_plans, tiny_day


def by_every_departure(day, type_, visits):
    """With whole numbers only, each minute can be tried. Gives the duration, the departure and the starts."""
    found = []
    for departure in range(int(type_.shift[0]), 200 if type_.counts_duration else int(type_.shift[0]) + 1):
        now, place, starts = departure, type_.start, []
        for visit in visits:
            now += float(day.travel.time(place, visit.place))
            now = min((max(now, a) for a, b in visit.windows or [(0, math.inf)] if now <= b), default=math.inf)
            starts.append(now)
            now, place = now + visit.service, visit.place
        now += 0 if type_.end is None else float(day.travel.time(place, type_.end))
        if now == math.inf or now > type_.shift[1]:
            break
        leaves = starts[0] - float(day.travel.time(type_.start, visits[0].place))
        found.append((now - leaves, leaves, starts))
    return min((each for each in found if each[0] <= type_.max_duration), default=None)


def test_the_timing_is_that_of_the_best_departure():
    outcomes = []
    for seed in range(300):
        rng = random.Random(seed)
        extras = rng.sample(["shifts", "time cost", "max duration", "open ends", "zeros", "depots"], 3)
        day = tiny_day(seed, ["matrix", rng.choice(["window", "windows", "windows"]), *extras])
        vehicle = rng.choice(list(day.vehicles))
        numbers = rng.sample(range(len(day.visits)), min(len(day.visits), rng.randint(2, 4)))
        expected = by_every_departure(day, day.types[day.vehicles[vehicle]], [day.visits[n] for n in numbers])
        found = None
        with suppress(InvalidSolution):
            route = check.schedule(day, vehicle, numbers)
            found = route.end - route.departure, route.departure, route.starts.tolist()
        assert found == expected, seed
        outcomes.append(found is None)
    assert 60 < sum(outcomes) < 240


def small():
    day = Routing()
    day.vehicles(2, depot=(0, 0), capacity=10, shift=(0, 100), fixed_cost=7, name="van")
    day.vehicles(depot=(0, 0), end=None, max_duration=4, time_cost=2, name="bike")
    day.visit((3, 4), demand=6, window=(0, 8), service=1, name="a")
    day.visit((6, 8), demand=4, vehicles="van", prize=50, name="b")
    day.visit((60, 0), prize=3, name="far")
    day.shipment((0, 1), (0, 2), demand=5, prize=9, name="box")
    return day.as_instance()


@pytest.mark.parametrize(
    ("plan", "cost"),
    [
        ({"van 1": ["a", "b"], "van 2": []}, 7 + 20 + 3 + 9),
        ({"van 2": ["a"], "bike": ["box pickup", "box delivery"]}, 7 + 10 + 2 + 2 * 2 + 50 + 3),
    ],
)
def test_costs(plan, cost):
    assert salsa.check(small(), plan) == cost


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({}, "visit a is not served; only one with a prize"),
        ({"van 3": ["a"]}, "there is no vehicle 'van 3'"),
        ({"van 1": ["a", "c"]}, "there is no visit 'c'"),
        ({"van 1": ["a"], "van 2": ["a"]}, "served twice"),
        ({"van 1": ["b", "a"]}, "reaches visit a at 15, but service must start by 8"),
        ({"van 1": ["a", "far"]}, "its shift ends at 100"),
        ({"bike": ["a"]}, "takes 6, but may take at most 4"),
        ({"van 1": ["a"], "bike": ["b"]}, "may not serve visit b, which needs van"),
        ({"van 1": ["box pickup", "a", "box delivery"]}, "carries 11 after visit box pickup"),
        ({"van 1": ["a", "box pickup"]}, "but not its delivery"),
        ({"van 1": ["a", "box delivery", "box pickup"]}, "without having been at its pickup"),
    ],
)
def test_a_broken_rule_is_named(plan, message):
    with pytest.raises(InvalidSolution, match=message):
        salsa.check(small(), plan)


def test_decimals_may_fill_a_limit_exactly():
    day = Routing([[0, 0.1, 9], [9, 0, 0.2], [0, 9, 0]])
    day.vehicles(capacity=0.3, shift=(0, 0.3))
    day.visit(1, demand=0.1)
    day.visit(2, demand=0.2)
    assert salsa.check(day.as_instance(), {"type1": ["1", "2"]}) == 0.3
    assert day.as_instance().data.obstacle is None


@pytest.mark.parametrize("options", [{}, {"windows": 1}, {"windows": 1, "optional": 1}])
def test_the_referee_agrees(options, shared, tmp_path):
    day, plan = with_plan(GeneratorOptions(visits=40, route_size=6, **options), 1)
    write_day(day, tmp_path / "day")
    instance = salsa.read(tmp_path / "day", RoutingProblem())
    if "optional" in options:
        del plan["2"]
    command = [sys.executable, shared / "referee" / "routing.py", tmp_path / "day", tmp_path / "plan"]
    salsa.write_solution(tmp_path / "plan", instance, plan)
    assert float(subprocess.run(command, capture_output=True, check=True).stdout) == salsa.check(instance, plan)
    plan["1"] += plan.pop("3") + plan.pop("4")
    (tmp_path / "plan").write_text("".join(f"Route #{k}: {' '.join(route)}\n" for k, route in plan.items()))
    assert subprocess.run(command, capture_output=True, check=False).returncode == 1
    with pytest.raises(InvalidSolution):
        salsa.check(instance, salsa.read_solution(tmp_path / "plan", instance))


def by_pyvrp(pyvrp, day, type_, numbers):
    """The cost of a route, or None. An open end is one more place, which is next to all others."""
    places, most = np.arange(day.travel.places), 10**9
    matrices = (measure(places[:, None], places) for measure in (day.travel.distance, day.travel.time))
    distances, times = (np.pad(matrix, (0, 1)).astype(int) for matrix in matrices)

    def whole(*values):
        return [int(min(value, most)) for value in values]

    def timing(visit):
        return whole(*(visit.windows or [(0, most)])[0], visit.service)

    clients, shipments, activities = [], [], {}
    for visit in (day.visits[number] for number in numbers if day.visits[number].name not in day.deliveries):
        if visit.pickup:
            pickup = day.visits[day.numbers[visit.pickup]]
            activities[pickup.name] = pyvrp.Activity(pyvrp.ActivityType.PICKUP, len(shipments))
            activities[visit.name] = pyvrp.Activity(pyvrp.ActivityType.DELIVERY, len(shipments))
            if timing(visit)[1] < timing(pickup)[0]:  # PyVRP refuses such a pair as input.
                return None
            ends = pickup.place, visit.place, *timing(pickup), *timing(visit)
            shipments.append(pyvrp.Shipment(*ends, whole(*visit.demand)))
        else:
            activities[visit.name] = pyvrp.Activity(pyvrp.ActivityType.CLIENT, len(clients))
            opens, closes, service = timing(visit)
            clients.append(pyvrp.Client(visit.place, whole(*visit.demand), [], service, opens, closes))
    limits = whole(type_.fixed_cost, *type_.shift, type_.max_duration, most, type_.distance_cost, type_.time_cost)
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in distances],
        clients,
        [pyvrp.Depot(type_.start), pyvrp.Depot(len(places) if type_.end is None else type_.end)],
        [pyvrp.VehicleType(1, whole(*type_.capacity), 0, 1, *limits)],
        [distances],
        [times],
        shipments=shipments,
    )
    route = pyvrp.Route(data, [activities[day.visits[number].name] for number in numbers], 0)
    return route.fixed_vehicle_cost() + route.distance_cost() + route.duration_cost() if route.is_feasible() else None


def test_pyvrp_agrees():
    pyvrp, outcomes = pytest.importorskip("pyvrp"), []
    shared_features = ["times", "depots", "types", "dimensions", "shifts", "fixed cost", "time cost", "max duration"]
    for seed in range(400):
        rng = random.Random(seed)
        day = tiny_day(seed, ["matrix", *rng.sample([*shared_features, "open ends", "window", "pairs"], seed % 8)])
        vehicle, numbers = rng.choice(list(day.vehicles)), []
        for visit in [visit for visit in day.visits if visit.name not in day.deliveries][:3]:
            numbers.insert(at := rng.randint(0, len(numbers)), day.numbers[visit.name])
            if visit.pickup:
                numbers.insert(rng.randint(0, at), day.numbers[visit.pickup])
        ours = None
        with suppress(InvalidSolution):
            ours = check.route_cost(day, vehicle, numbers)
        assert ours == by_pyvrp(pyvrp, day, day.types[day.vehicles[vehicle]], numbers), seed
        outcomes.append(ours is None)
    assert 50 < sum(outcomes) < 300


def test_an_obstacle_is_a_proof(monkeypatch):
    proved = infeasible = 0
    for seed in range(200):
        day = tiny_day(seed)
        plans, obstacle = all_plans(day), obstacles.first_obstacle(day)
        assert not (plans and obstacle), seed
        assert all(check.cost(day, plan) == pytest.approx(cost) for cost, plan in plans[:: 1 + len(plans) // 3])
        with monkeypatch.context() as patch:
            patch.setattr(obstacles, "MOST_PATH_STEPS", 0)
            assert not (plans and obstacles.first_obstacle(day)), seed
        proved, infeasible = proved + bool(obstacle), infeasible + (not plans)
    assert 20 < proved < infeasible < 70


@pytest.mark.parametrize("steps", [0, obstacles.MOST_PATH_STEPS])
def test_rounding_can_make_a_detour_quicker(steps, monkeypatch):
    monkeypatch.setattr(obstacles, "MOST_PATH_STEPS", steps)
    for closes, has_plan in ((5, True), (1, False)):
        day = Routing(rounding="nearest")
        day.vehicles(depot=(0, 0))
        for step in range(1, 6):
            day.visit((1.4 * step, 0), window=(0, closes) if step == 5 else None)
        assert bool(all_plans(day.as_instance().data.day)) == has_plan == (day.as_instance().data.obstacle is None)


def test_a_detour_through_a_matrix_counts_with_its_service_times():
    matrix = np.full((4, 4), 50.0)
    for here, there in pairwise([0, 1, 2, 3, 0]):
        matrix[here, there] = 1
    for service, reason in ((1, None), (2, "visit 2 cannot be served: it cannot be reached before 4, but closes at 3")):
        day = Routing(matrix)
        day.vehicles(shift=(0, 10))
        day.visit(1, service=service)
        day.visit(2, window=(0, 3))
        day.visit(3)
        assert day.as_instance().data.obstacle == (reason and f"{reason}; {obstacles.ADVICE}")


def test_a_fleet_that_is_too_small_is_named():
    day, _ = with_plan(GeneratorOptions(visits=30), 0)
    day = attrs.evolve(day, types=(attrs.evolve(day.types[0], count=2, capacity=(40.0,)),))
    assert "but the whole fleet has a capacity of 80; a visit with a prize" in obstacles.first_obstacle(day)


def test_notes_say_what_is_left_out_and_why():
    far, b, box = obstacles.notes(attrs.evolve(day := small().data.day, types=day.types[:1]), {"van 1": ["a"]})
    assert far.endswith("at a cost of 3: the route cannot end before 120, but the shift ends at 100")
    assert (b, box) == ("visit b is left out, at a cost of 50", "visit box delivery is left out, at a cost of 9")
