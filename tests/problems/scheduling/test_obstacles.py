"""Reasons why there is no schedule, and notes on one."""

import random
from itertools import product

import pytest

from salsa.errors import InvalidSolution
from salsa.problems.scheduling import Placement, Scheduling, check
from salsa.problems.scheduling.obstacles import explanation, first_obstacle, notes


def workload_of(shop):
    return shop.as_instance().data.workload


def obstacle(*tasks, origin=None, **saw):
    shop = Scheduling(origin=origin)
    shop.machine("saw", **saw), shop.machine("lathe"), shop.resource("crew", 3)
    for name, task in zip("ABCD", tasks, strict=False):
        shop.task(**{"duration": 3, "name": name} | task)
    return first_obstacle(workload_of(shop))


@pytest.mark.parametrize(
    ("tasks", "saw", "reason"),
    [
        ([{"uses": {"crew": 4}}], {}, "task A needs 4 of crew, whose capacity is 3"),
        ([{"uses": {"crew": 4}, "on": ["saw", "lathe"]}], {}, "none of its modes: mode saw needs 4 of crew"),
        (
            [{"release": 2}, {"after": "A", "deadline": 7}],
            {},
            "task B must end by 7, but cannot end before 8: A is released at 2, then A takes 3, then B takes 3",
        ),
        ([{}, {"after": "A", "start": 2}], {}, "task B is fixed to start at 2, but cannot start before 3: A takes 3"),
        ([{"start": 4}, {"after": "A", "deadline": 9}], {}, "10: A is fixed to start at 4 and takes 3, then B"),
        ([{"on": "saw", "deadline": 7}], {"breaks": (2, 5)}, "so the breaks of saw put its end at 8"),
        ([{"on": "saw", "start": 0}], {"breaks": (2, 5)}, "would then meet a break of saw"),
        (
            [{"on": "saw", "start": 0}, {"on": "saw", "start": 2}],
            {},
            "tasks A and B must all be running at 2, given the fixed starts, but saw does one task at a time",
        ),
        ([{"uses": {"crew": 2}, "start": 0}] * 2, {}, "they need 4 of crew, whose capacity is 3"),
        (
            [{"on": "saw", "release": 1, "deadline": 10}] * 3 + [{"on": "saw"}],
            {"breaks": (4, 5)},
            "tasks A, B and C must use saw between 1 and 10, which takes at least 9, but it has only 8 outside",
        ),
        ([{"uses": {"crew": 2}, "deadline": 7}] * 4, {}, "at least 24 (demand times duration), but it has only 21"),
        (
            [{"on": "saw", "start": 0, "family": "a"}, {"on": "saw", "start": 4, "family": "b"}],
            {"setups": {("a", "b"): 2}},
            "leave 1 between them, but the setup of saw takes 2",
        ),
        (
            [{"deadline": "2026-03-02 08:02"}],
            {"origin": "2026-03-02 08:00"},
            "before 2026-03-02 08:03: the schedule begins at 2026-03-02 08:00, then A takes 3 min",
        ),
    ],
)
def test_the_reason_is_named(tasks, saw, reason):
    assert reason in obstacle(*tasks, **saw)


def test_a_task_in_between_may_spare_a_setup():
    tasks = {"start": 0, "family": "a"}, {"start": 4, "family": "b"}, {"duration": 1, "family": "c"}
    assert obstacle(*({"on": "saw"} | task for task in tasks), setups={("a", "b"): 9}) is None


def test_a_task_that_takes_no_time_occupies_nothing():
    assert obstacle({"duration": 0, "uses": {"crew": 9}, "on": "saw", "start": 3}, breaks=(2, 5)) is None


def test_a_long_chain_is_cut_short():
    shop = Scheduling()
    shop.chain([*(shop.task(1) for _ in range(2_000)), shop.task(1, deadline=2_000)])
    assert "1,986 more steps follow" in (reason := first_obstacle(workload_of(shop)))
    assert len(reason) < 500


def random_shop(rng):
    def pause():
        return [(start := rng.randrange(6), start + rng.randint(1, 2))] * (rng.random() < 0.4)

    def maybe(chance, high):
        return rng.randrange(high) if rng.random() < chance else None

    shop = Scheduling(horizon=rng.randint(4, 7))
    setups = [[rng.randrange(3) for _ in range(2)] for _ in range(2)]
    machines = [shop.machine(breaks=pause(), setups=setups, initial=maybe(0.3, 2)), shop.machine(breaks=pause())]
    crew = shop.resource("crew", 3, breaks=pause())
    for number in range(3):
        modes = [
            shop.mode(rng.randrange(4), on=rng.choice([*machines, machines[0], None]), uses={crew: rng.randrange(4)})
            for _ in range(rng.choice([1, 1, 2]))
        ]
        task = shop.task(modes=modes, release=maybe(0.3, 3), start=maybe(0.3, 5), family=rng.randrange(2))
        if number and rng.random() < 0.3:
            before = rng.randrange(number)
            shortest = min(mode.duration for mode in workload_of(shop).tasks[before].modes)
            shop.end_before_start(before, task, rng.randint(-shortest, 1))
    return workload_of(shop)


def has_schedule(workload):
    choices = [
        [
            Placement(start, None, mode.name)
            for mode in task.modes
            for start in range(task.release, task.deadline - mode.duration + 1)
            if task.start in (None, start)
        ]
        for task in workload.tasks
    ]
    for placements in product(*choices):
        try:
            return check.cost(workload, dict(zip(workload.numbers, placements, strict=True))) >= 0
        except InvalidSolution:
            continue
    return False


def test_no_reason_is_false():
    workloads = [random_shop(random.Random(seed)) for seed in range(1_000)]
    refuted = [workload for workload in workloads if first_obstacle(workload)]
    assert len(refuted) > 200
    assert not any(map(has_schedule, refuted))


def test_without_an_obstacle_the_limits_are_named():
    shop = Scheduling(horizon=9)
    shop.task(1)
    shop.rule(lambda schedule: float("inf"))
    assert explanation(workload_of(shop)) == "no schedule keeps the deadlines and the rules"


def test_notes_give_the_parts_and_the_late_tasks():
    shop = Scheduling()
    shop.task(3, due=2, name="A"), shop.task(5, due=1, weight=2, name="B"), shop.task(1, due=1, name="C")
    plan = dict.fromkeys("ABC", Placement(0))
    assert notes(workload_of(shop), plan) == ["2 tasks are late: B by 4 and A by 1"]
    shop.minimize(makespan=0.5, tardiness=1)
    assert notes(workload_of(shop), plan)[0] == "the objective is 0.5 * makespan 5 + tardiness 9"
