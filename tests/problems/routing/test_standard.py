"""VRPLIB, TSPLIB, Solomon's and Li and Lim's files, and their solutions."""

import math
import random
import re

import numpy as np
import pytest

import salsa
from salsa import InputError, InvalidSolution
from salsa.problems.routing import RoutingProblem
from tests.support.samples import LI_LIM, SOLOMON, write_sample

CVRP = """\
NAME : small
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 4 5
4 -6 8
DEMAND_SECTION
1 0
2 4
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""
MIXED = """\
TYPE: HFVRP
DIMENSION: 5
VEHICLES: 3
VEHICLES_MAX_DURATION: 90
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 3 4
4 13 4
5 10 7
DEMAND_SECTION
1 0
2 0
3 4
4 5
5 6
CAPACITY_SECTION
1 6
2 6
3 20
VEHICLES_FIXED_COST_SECTION
1 1
2 1
3 100
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 1
2 1
3 2
VEHICLES_DEPOT_SECTION
1 1
2 1
3 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 3 4
3 4 5
DEPOT_SECTION
1
2
EOF
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "day").write_text(text)
        assert RoutingProblem().recognises(tmp_path / "day")
        return salsa.read(tmp_path / "day", RoutingProblem(), options)

    return read


def matrix_of(instance):
    places = np.arange(instance.data.day.travel.places)
    return instance.data.day.travel.distance(places[:, None], places)


@pytest.mark.parametrize(("rounding", "cost"), [("auto", 32), ("up", 34), ("dimacs", 32.8), ("none", 32.8173378)])
def test_rounding(read, rounding, cost):
    assert salsa.check(read(CVRP, rounding=rounding), {"1": ["1", "2"], "3": ["3"]}) == pytest.approx(cost)


def test_open_routes_and_limits(read):
    plan = {"1": ["1", "2"], "2": ["3"]}
    assert salsa.check(read(CVRP.replace("CVRP", "OVRP")), plan) == 16
    assert salsa.check(read(f"DISTANCE : 21\nSERVICE_TIME : 1\n{CVRP}"), plan) == 32
    with pytest.raises(InvalidSolution, match="takes 22, but may take at most 21"):
        salsa.check(read(f"DISTANCE : 21\nSERVICE_TIME : 2\n{CVRP}"), plan)


def test_solomon_and_li_and_lim(read):
    assert salsa.check(read(SOLOMON), {"1": ["1", "2"], "2": ["3"]}) == 32.8
    rows = [line.split() for line in LI_LIM.splitlines()[1:]]
    points = "".join(f"{int(row[0]) + 1} {row[1]} {row[2]}\n" for row in rows)
    pairs = "".join(
        f"{int(row[0]) + 1} {' '.join(row[3:7])} {' '.join(str(int(n) and int(n) + 1) for n in row[7:])}\n"
        for row in rows
    )
    head = "TYPE : PDPTW\nDIMENSION : 5\nVEHICLES : 2\nCAPACITY : 30\nEDGE_WEIGHT_TYPE : EXACT_2D\n"
    for text in (LI_LIM, f"{head}NODE_COORD_SECTION\n{points}PICKUP_AND_DELIVERY_SECTION\n{pairs}EOF\n"):
        instance = read(text)
        assert salsa.check(instance, {"1": ["3", "1", "2", "4"]}) == pytest.approx(15 + 97**0.5 + 2 * 2**0.5)
        with pytest.raises(InvalidSolution, match="carries 35 after visit 2"):
            salsa.check(instance, {"1": ["3", "2", "1", "4"]})


def test_a_mixed_fleet_keeps_its_numbers(read, tmp_path):
    instance, plan = read(MIXED), {"type1 2": ["2"], "type2": ["3", "4"]}
    salsa.write_solution(tmp_path / "plan", instance, plan)
    assert (tmp_path / "plan").read_text() == "Route #1:\nRoute #2: 2\nRoute #3: 3 4\nCost 143\n"
    assert salsa.read_solution(tmp_path / "plan", instance) == plan
    with pytest.raises(InvalidSolution, match="may not serve visit 2"):
        salsa.check(instance, {"type2": ["2", "3", "4"]})
    pyvrp = pytest.importorskip("pyvrp")
    theirs = pyvrp.read_solution(tmp_path / "plan", pyvrp.read(tmp_path / "day", "round"))
    assert theirs.is_feasible() and theirs.distance_cost() + theirs.fixed_vehicle_cost() == 143


@pytest.mark.parametrize("side", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("way", ["ROW", "COL"])
def test_each_triangle(read, side, diagonal, way):
    full = [[0 if a == b else 10 * min(a, b) + max(a, b) for b in range(5)] for a in range(5)]
    cells = [(a, b) if way == "ROW" else (b, a) for a in range(5) for b in range(5)]
    numbers = [full[a][b] for a, b in cells if (diagonal if a == b else (a < b) == (side == "UPPER"))]
    head = f"TYPE: TSP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {side}{diagonal}_{way}\n"
    assert matrix_of(read(f"{head}EDGE_WEIGHT_SECTION\n{' '.join(map(str, numbers))}\n")).tolist() == full


ATSP = """\
TYPE: ATSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EXPLICIT
EDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION
9999 1 20
30 9999 2 3
40 9999
EOF
"""


def test_a_tour(read, tmp_path):
    instance = read(ATSP)
    (tmp_path / "best").write_text("NAME : best\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n3 1\n2\n-1\nEOF\n")
    plan = salsa.read_solution(tmp_path / "best", instance)
    assert salsa.check(instance, plan) == 6
    salsa.write_solution(tmp_path / "own.tour", instance, plan)
    assert salsa.read_solution(tmp_path / "own.tour", instance) == plan == {"1": ["1", "2"]}


def by_definition(kind, a, b):
    if kind == "ATT":
        exact = math.sqrt(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / 10)
        return int(exact + 0.5) + (int(exact + 0.5) < exact)
    if kind == "CEIL_2D":
        return math.ceil(math.dist(a, b))
    (p, q), (r, s) = ([3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in point] for point in (a, b))
    across, along, total = math.cos(q - s), math.cos(p - r), math.cos(p + r)
    return int(6378.388 * math.acos(min(1, ((1 + across) * along - (1 - across) * total) / 2)) + 1)


def assert_as_defined(instance, kind, points):
    expected = [[by_definition(kind, a, b) * (i != j) for j, b in enumerate(points)] for i, a in enumerate(points)]
    assert matrix_of(instance).tolist() == expected


@pytest.mark.parametrize(("kind", "twins"), [("ATT", 1), ("CEIL_2D", 1), ("GEO", 0), ("GEO", 1)])
def test_distances_are_as_tsplib_defines_them(read, kind, twins):
    rng, digits = random.Random(0), 2 if kind == "GEO" else 0
    points = [(round(rng.uniform(-80, 80), digits), round(rng.uniform(-80, 80), digits)) for _ in range(80)]
    points += points[:twins]
    rows = "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(points, start=1))
    instance = read(f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rows}")
    assert_as_defined(instance, kind, points)


@pytest.mark.parametrize(("name", "kind"), [("att532", "ATT"), ("gr666", "GEO")])
def test_all_pairs_of_a_published_file(shared, name, kind):
    file = shared / "data" / "routing" / f"{name}.tsp"
    points = [(float(x), float(y)) for x, y in re.findall(r"^\d+ (\S+) (\S+)$", file.read_text(), re.MULTILINE)]
    instance = salsa.read(file, RoutingProblem())
    assert instance.data.day.travel.matrix is None
    assert_as_defined(instance, kind, points)


@pytest.mark.parametrize(("name", "cost"), [("R101.txt", 1637.7), ("X-n101-k25.vrp", 27591)])
def test_published_solutions(shared, name, cost):
    instance = salsa.read(file := shared / "data" / "routing" / name, RoutingProblem())
    assert salsa.check(instance, salsa.read_solution(file.with_suffix(".sol"), instance)) == cost


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CVRP.replace("3 4 5", "3 nan 5"), ":9: a coordinate must be a number, not 'nan'"),
        (CVRP.replace("3 4 5", "3 4"), ":9: a line of NODE_COORD_SECTION needs 3 values"),
        (CVRP.replace("3 4 5", "2 4 5"), ":9: node 2 is in NODE_COORD_SECTION twice"),
        (CVRP.replace("3 5\n", "3 -5\n"), ":14: the demand must be from 0"),
        (CVRP.replace("1 0\n", "1 2\n"), ":12: a depot cannot have a demand"),
        (CVRP.partition("4 6")[0], ":14: DEMAND_SECTION ends after 3 of 4 lines"),
        (CVRP.partition("DEMAND")[0], ":10: the file ends without DEMAND_SECTION"),
        (CVRP.partition("DEPOT")[0], ":15: the file ends without DEPOT_SECTION"),
        (CVRP.replace("DEPOT_SECTION", "BACKHAUL_SECTION"), ":16: 'BACKHAUL_SECTION' is not supported"),
        (CVRP.replace("CVRP", "VRPB"), ":2: TYPE 'VRPB' is not supported"),
        (CVRP.replace("EUC_2D", "XRAY1"), ":4: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        (CVRP.replace("1\n-1", "1\n9\n-1"), ":18: the number of a depot"),
        (f"VEHICLES_MAX_DISTANCE : 9\nSERVICE_TIME : 1\n{CVRP}", ":1: .* not supported with service times"),
        (ATSP.replace("40 9999", "40"), ":8: EDGE_WEIGHT_SECTION ends after 8 of the 9 numbers"),
        (ATSP.replace("40 9999", "40 1 2"), ":8: EDGE_WEIGHT_SECTION has more than the 9 numbers"),
        (ATSP.replace("30", "NaN"), ":7: a distance must be a number"),
        (SOLOMON.replace("50 60", "60 50"), ":13: the window closes at 50, before it opens at 60"),
        (SOLOMON[:-6], ":13: a customer needs 7 values"),
        (LI_LIM.rpartition("4 1 1")[0], ":4: the delivery that this line names is missing"),
    ],
    ids=lambda value: value[:30] if value.startswith(":") else "",
)
def test_a_fault_names_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_routes_of_a_uniform_fleet_may_have_any_numbers(read, tmp_path):
    instance = read(SOLOMON)
    (tmp_path / "plan").write_text("Route #0: 1 2\nRoute #7: 3\nCost 1\n")
    assert salsa.read_solution(tmp_path / "plan", instance) == {"1": ["1", "2"], "2": ["3"]}
    (tmp_path / "plan").write_text("Route #1: 1\nRoute #2: 2\nRoute #3: 3\n")
    with pytest.raises(InvalidSolution, match="has 3 routes, but the fleet has only 2"):
        salsa.check(instance, salsa.read_solution(tmp_path / "plan", instance))


@pytest.mark.parametrize("kind", ["term", "satellite", "chains", "sat", "csp", "roundrobin", "tail", "gta", "crew"])
def test_the_files_of_other_problems_are_not_claimed(kind, tmp_path):
    assert not RoutingProblem().recognises(write_sample(kind, tmp_path / "sample"))
