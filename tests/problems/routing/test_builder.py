"""Models in Python, and the examples of own rules."""

import math
import pickle
from collections import namedtuple
from datetime import time, timedelta
from pathlib import Path

import numpy as np
import pytest

import salsa
from examples.routing import fuel, incompatible, lateness
from salsa import InputError, InvalidSolution
from salsa.problems.routing import Routing

Order = namedtuple("Order", "number town")
TOWNS, MATRIX = ["hub", "Ely", "Rye"], [[0, 1, 6], [4, 0, 2], [3, 5, 0]]


def test_results_are_read_by_the_users_objects():
    orders = [Order(1, "Ely"), Order(2, "Rye"), Order(3, "Rye")]
    day = Routing(coordinates={"hub": (0, 0), "Ely": (3, 4), "Rye": (6, 8)}, speed=30)
    van = day.vehicles(2, depot="hub", capacity={"kg": 10}, shift=("08:00", time(17)), name="van")
    day.visit(
        "Ely", demand={"kg": 4}, window=[("8:30", "9:00"), (600, None)], service=timedelta(minutes=5), name=orders[0]
    )
    day.shipment("Rye", (6, 0), demand={"kg": 7, "boxes": 2}, vehicles=van, name=orders[1])
    assert day.visit("Rye", prize=2, name=orders[2]) == 3
    plan = {"van 2": [str(orders[0]), f"{orders[1]} pickup", f"{orders[1]} delivery"]}
    for model in (day, pickle.loads(pickle.dumps(day))):
        (route,) = model.routes(plan)
        assert (route.vehicle, route.departure, route.end, route.distance) == ("van 2", 500, 553, 24)
        assert route.visits == [orders[0], orders[1], orders[1]]
        assert [(stop.start, stop.is_pickup) for stop in route.stops] == [(510, False), (525, True), (541, False)]
        assert (route.load, route.stops[1].load) == ({"kg": 4, "boxes": 0}, {"kg": 7, "boxes": 2})
        assert model.left_out(plan) == [orders[2]]
    assert "no vehicle has a capacity for 'boxes'" in day.as_instance().data.day.remarks[0]


def matrices():
    import pandas
    import polars

    labelled = pandas.DataFrame(MATRIX, index=TOWNS, columns=TOWNS)
    for plain in (MATRIX, np.array(MATRIX), pandas.DataFrame(MATRIX), polars.DataFrame(np.array(MATRIX))):
        yield plain, range(3)
    for named in (labelled, labelled[TOWNS[::-1]], labelled.reset_index(), labelled.to_dict("index")):
        yield named, TOWNS
    yield polars.DataFrame(labelled.to_dict("list")), TOWNS
    yield pandas.DataFrame(MATRIX, index=[7, 8, 9], columns=["7", "8", "9"]), [7, 8, 9]


def test_any_matrix():
    for matrix, (hub, first, second) in matrices():
        day = Routing(matrix)
        day.vehicles(depot=hub)
        for place in (first, second, second):
            day.visit(place)
        (route,) = day.routes({"type1": [str(first), str(second), f"{second} (2)"]})
        assert (route.visits[:2], route.cost) == ([first, second], 6)


def test_times_are_matched_to_distances_by_name():
    day = Routing({"a": {"b": 1}, "b": {"a": 2}}, times={"b": {"a": 30}, "a": {"b": 10}})
    day.vehicles(depot="a", end=None)
    day.visit("b")
    (route,) = day.routes({"type1": ["b"]})
    assert (route.distance, route.end) == (1, 10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"travel": [[0, 1, 2], [1, 0, 2]]}, r"square matrix, not of the shape \(2, 3\)"),
        ({"travel": [[0, 1], [1]]}, "rows of one length"),
        ({"travel": [[0, math.nan], [1, 0]]}, "travel from 0 to 1 must be from 0 to 1e.12, not nan"),
        ({"travel": MATRIX, "times": [[0]]}, "numbers of places differ"),
        ({"coordinates": {"a": (100, 0)}, "latlon": True}, "place 'a' must be a latitude"),
        ({"rounding": "neerest"}, "did you mean nearest"),
        ({"speed": 0}, "speed must be from"),
    ],
)
def test_bad_travel(arguments, message):
    with pytest.raises(InputError, match=message):
        Routing(**arguments)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda day: day.visit(3), "from 0 to 2, not 3"),
        (lambda day: day.visit(-1), "from 0 to 2, not -1"),
        (lambda day: day.visit((1, 2)), "with a matrix"),
        (lambda day: day.visit(2, demand=math.nan), "visit '2': demand must be from 0 to 1e.12, not nan"),
        (lambda day: day.visit(2, demand="5"), "demand must be a number"),
        (lambda day: day.visit(2, demand=[1, 2]), "like the earlier amounts"),
        (lambda day: day.visit(2, window=("9:00", "8:00")), "window closes at 08:00, before it opens at 09:00"),
        (lambda day: day.visit(2, window=5), "must be a pair"),
        (lambda day: day.visit(2, name=1), "a name of its own"),
        (lambda day: day.shipment(1, 2, prize=-1), "prize must be from 0"),
        (lambda day: day.vehicles(0), "count must be from 1"),
        (lambda day: day.vehicles(shift=(5, 1)), "shift ends at 1, before it starts at 5"),
        (lambda day: day.rule(np.ones(3)), "must be a function"),
    ],
)
def test_a_refused_call_changes_nothing(change, message):
    day = Routing(MATRIX)
    day.vehicles(capacity=5)
    day.visit(1)
    with pytest.raises(InputError, match=message):
        change(day)
    assert salsa.check(day.as_instance(), {"type1": ["1"]}) == 5


def test_faults_of_the_whole_model():
    day = Routing(latlon=True)
    day.visit((52, 5), window=(0, 60), vehicles="van")
    with pytest.raises(InputError, match="has no vehicles"):
        day.as_instance()
    day.vehicles(depot=(52, 4), name="vans")
    with pytest.raises(InputError, match="has the unknown type 'van'; did you mean vans"):
        day.as_instance()
    day.vehicles(depot=(52, 4), name="van")
    with pytest.raises(InputError, match="need a speed"):
        day.as_instance()


def test_a_rule_sees_the_route():
    day, seen = Routing(MATRIX), []
    day.vehicles()
    day.visit(2, window=(10, 20))
    day.visit(1, window=(0, 30))
    assert salsa.check(day.as_instance(), {"type1": ["1", "2"]}) == 6

    @day.rule(bonus=np.array([1.5, 4]))
    def reward(route, bonus):
        seen.append([part.tolist() if isinstance(part, np.ndarray) else part for part in route])
        return -bonus[route.visits[0]]

    assert salsa.check(day.as_instance(), {"type1": ["1", "2"]}) == 2
    assert seen == [[[1, 0], 0, [1, 10], [1, 2, 3], 0, 13]]


def test_the_examples(tmp_path):
    (tmp_path / "orders").write_text("order,x,y,kg,due,goods\nA,3,4,100,9,food\nB,6,8,50,10,chemicals\n")
    together = {"type1 1": ["A", "B"]}
    assert salsa.check(lateness.model(tmp_path / "orders").as_instance(), together) == 20 + 0.1 * 10**2
    assert salsa.check(fuel.model(tmp_path / "orders").as_instance(), together) == 20 + 0.002 * (500 + 500)
    apart = incompatible.model(tmp_path / "orders").as_instance()
    assert salsa.check(apart, {"type1 1": ["A"], "type1 2": ["B"]}) == 30
    with pytest.raises(InvalidSolution, match="the rule kept_apart forbids the route of vehicle type1 1"):
        salsa.check(apart, together)
    assert fuel.model(Path(fuel.__file__).with_name("orders.csv")).as_instance().data.obstacle is None
