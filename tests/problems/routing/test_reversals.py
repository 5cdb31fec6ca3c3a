"""The fragment that reverses a stretch of a route."""

import math

import pytest

import salsa
from salsa.problems.routing import Routing, RoutingProblem
from salsa.problems.routing.data import RoutingData
from salsa.problems.routing.generate import GeneratorOptions, with_plan

STEPS = "LOOP(2000, LNS({},4,100, LDS(mixed,0,0,100)))"


def test_it_undoes_a_crossing_that_strings_cannot():
    """The route is a figure of eight, and is shorter with one loop turned around."""
    places = [(1000 * math.sin(k * math.tau / 80), 300 * math.sin(k * math.tau / 40)) for k in range(80)]
    day = Routing()
    day.vehicles(1, name="van", depot=places[20])
    order = [*range(21, 40), *range(41, 80), *range(1, 20)]
    for number in order:
        day.visit(places[number], name=str(number))
    crossed = {"van": list(map(str, order))}
    uncrossed = {"van": list(map(str, [*range(21, 40), *range(79, 40, -1), *range(1, 20)]))}
    strings, reversal = (salsa.solve(STEPS.format(name), day, start=crossed) for name in ("strings", "reversal"))
    assert reversal.objective <= salsa.check(day, uncrossed) + 1e-6 < strings.objective


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"matrix": True},
        {"max_duration": True, "costs": True},
        {"depots": 2, "types": 2, "open_ends": True, "optional": 0.2},
        {"windows": 1, "width": 2000},
        {"pairs": 0.5},
    ],
)
def test_long_routes_keep_their_rules_and_their_costs(options):
    day, plan = with_plan(GeneratorOptions(visits=160, route_size=60, **options), 1)
    instance = salsa.Instance(RoutingProblem(), RoutingData(day))
    term = "LOOP(2000, ACCEPT(ANNEAL(1,0.1, per=unit), LNS(reversal,4,100, LDS(mixed,0,0,100))))"
    result = salsa.solve(term, instance, start=plan)
    assert result.objective == pytest.approx(salsa.check(instance, result.solution))
    assert result.objective < salsa.check(instance, plan)
