"""The checker, on a workload small enough to work out by eye."""

import math
import random
import re
from collections import Counter
from datetime import UTC, datetime, timedelta

import attrs
import numpy as np
import pytest

from salsa import InvalidSolution
from salsa.plugin import Rule
from salsa.problems.scheduling.check import cost, parts, resolved
from salsa.problems.scheduling.instance import Machine, Mode, Placement, Precedence, Resource, Task, Weights, Workload

ORIGIN = datetime(2026, 3, 2, 6)
SHOP = Workload(
    tasks=(
        Task(name="cut", modes=(Mode(name="saw", duration=3, machine=0),), release=1, job="A"),
        Task(
            name="trim",
            modes=(Mode(name="saw", duration=2, machine=0, cost=0.1), Mode(name="hand", duration=6, demands=((0, 1),))),
            family=1,
        ),
        Task(
            name="glue",
            modes=(Mode(name="1", duration=4, demands=((0, 2),), cost=0.2),),
            due=9,
            weight=2,
            job="A",
            release=3,
        ),
        Task(name="sign", modes=(Mode(name="1", duration=0, machine=0, demands=((0, 9),)),), start=21),
        Task(name="ship", modes=(Mode(name="1", duration=1),), deadline=15),
    ),
    precedences=(Precedence(0, 2, 2), Precedence(2, 4, -1)),
    machines=(Machine(name="saw", breaks=((20, 25),), setup=0, initial=1),),
    resources=(Resource(name="crew", capacity=2, breaks=((30, 31),)),),
    families=("oak", "ash"),
    setups=(np.array([[0, 4], [2, 0]]),),
)
PLAN = {"cut": (2, 5), "trim": (9, None, "saw"), "glue": (7,), "sign": Placement(21), "ship": [10]}


def test_parts_and_weights():
    assert resolved(SHOP, PLAN) == ([2, 9, 7, 21, 10], [0, 0, 0, 0, 0])
    assert parts(SHOP, PLAN) == (21, 4, 11 + 21 + 11, 6, 0.3, 0)
    assert repr(cost(SHOP, PLAN)) == "21"
    weights = Weights(makespan=0.1, tardiness=10, flow_time=1, setup=100, cost=1)
    assert cost(attrs.evolve(SHOP, weights=weights), PLAN) == 685.4


def test_flow_time_counts_from_the_first_release_of_the_job():
    assert parts(attrs.evolve(SHOP, precedences=SHOP.precedences[:1]), PLAN).flow_time == 43 + 2 * (11 - 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cut": (0,)}, "task cut starts at 0, but its release is at 1"),
        ({"cut": (1,)}, "setup of machine saw from its initial family takes 2, until 2"),
        ({"trim": (8, 10, "saw")}, "setup of machine saw after task cut takes 4, until 9"),
        ({"trim": (4, 6, "saw")}, "machine saw does two tasks at once: cut from 2 to 5, and trim from 4 to 6"),
        ({"trim": (19, 21, "saw")}, "machine saw has a break from 20 to 25"),
        ({"trim": (25, 31, "hand")}, "resource crew has a break from 30 to 31"),
        ({"trim": (2, 8, "hand")}, "at 7 there is a demand of 3, by tasks trim and glue"),
        ({"glue": (6,)}, "task cut, which ends at 5, so with their lag of 2 it may start at 7"),
        ({"ship": (9,)}, "lag of -1 it may start at 10"),
        ({"ship": (15,)}, "task ship ends at 16, but its deadline is 15"),
        ({"sign": (22,)}, "its start is fixed at 21"),
        ({"cut": (2, 6)}, "so it ends at 5, not at 6"),
        ({"trim": (9,)}, "several modes"),
        ({"trim": (9, 11, "sew")}, "no machine or mode 'sew'; did you mean saw?"),
        ({"trim": (9, 11, 0)}, "by its name"),
        ({"ctu": (2,)}, "there is no task 'ctu'; did you mean cut?"),
        ({3: (2,)}, "by texts"),
        *[({"cut": given}, "needs a Placement") for given in (2, None, "2", (), (1, 2, 3, 4))],
        *[({"cut": (start,)}, "must be a number") for start in ("2", None, True, ORIGIN, np.arange(2), 1j)],
        *[({"cut": (start,)}, "must be a whole number") for start in (2.5, math.nan)],
        *[({"cut": (start,)}, "beyond the limit") for start in (10**400, math.inf, np.int64(2**63 - 1))],
        *[({"cut": (start,)}, "before the schedule begins") for start in (-1, -math.inf, -(10**5000))],
    ],
)
def test_broken_rules(change, message):
    with pytest.raises(InvalidSolution, match=re.escape(message)):
        cost(SHOP, PLAN | change)


@pytest.mark.parametrize("placement", [(18, 20, "saw"), (25.0, np.int32(27), "saw"), (1, 7, "hand"), (11, 17, "hand")])
def test_tasks_may_touch_each_other_and_breaks(placement):
    assert cost(SHOP, PLAN | {"trim": placement}) == max(21, placement[1])


@pytest.mark.parametrize(("plan", "message"), [({}, "cut is not in the plan, nor are 4 more"), ([1], "must be a dict")])
def test_no_plan(plan, message):
    with pytest.raises(InvalidSolution, match=message):
        cost(SHOP, plan)


def test_dates():
    shop = attrs.evolve(SHOP, origin=ORIGIN)
    plan = {name: Placement(shop.shown(given[0]), None, *given[2:]) for name, given in PLAN.items()}
    assert cost(shop, plan) == 21
    for start, message in [
        (ORIGIN, "starts at 2026-03-02 06:00, but its release is at 2026-03-02 06:01"),
        (ORIGIN - timedelta(days=1), "before the schedule begins at 2026-03-02 06:00"),
        (ORIGIN + timedelta(seconds=150), "whole minute"),
        (ORIGIN.replace(tzinfo=UTC), "no UTC offset"),
        (datetime(9999, 12, 31, 23, 59), "minutes from the origin"),
        (2, "must be a date"),
    ]:
        with pytest.raises(InvalidSolution, match=message):
            cost(shop, plan | {"cut": (start,)})


def test_rules_see_only_plans_that_keep_all_else():
    seen = []

    def no_handwork(schedule):
        seen.append(schedule)
        return math.inf if schedule.modes[1] else 0.5

    shop = attrs.evolve(SHOP, rules=(Rule(no_handwork),))
    with pytest.raises(InvalidSolution, match="demand"):
        cost(shop, PLAN | {"trim": (2, 8, "hand")})
    assert cost(shop, PLAN) == 21.5
    assert np.array(seen).tolist() == [[[2, 9, 7, 21, 10], [5, 11, 11, 21, 11], [0] * 5, [0, 0, -1, 0, -1]]]
    assert all(array.dtype == np.int64 for array in seen[0])
    with pytest.raises(InvalidSolution, match="the rule no_handwork forbids"):
        cost(shop, PLAN | {"trim": (1, 7, "hand")})


def test_capacities_agree_with_counting_each_moment():
    rng, verdicts = random.Random(1), Counter()
    resources = tuple(Resource(name=name, capacity=3) for name in "abc")
    for _ in range(300):
        demands = [tuple((one, rng.randint(1, 3)) for one in rng.sample(range(3), rng.randint(0, 2))) for _ in range(6)]
        modes = [Mode(name="1", duration=rng.randint(0, 3), demands=each) for each in demands]
        starts, use = [rng.randint(0, 5) for _ in modes], np.zeros((3, 9))
        for mode, start in zip(modes, starts, strict=True):
            for resource, amount in mode.demands:
                use[resource, start : start + mode.duration] += amount
        tasks = tuple(Task(name=str(number), modes=(mode,)) for number, mode in enumerate(modes))
        try:
            cost(Workload(tasks=tasks, resources=resources), {str(one): (starts[one],) for one in range(6)})
            verdicts["kept", use.max() <= 3] += 1
        except InvalidSolution:
            verdicts["broken", use.max() <= 3] += 1
    assert set(verdicts) == {("kept", True), ("broken", False)}
