"""Models that are stated in Python."""

import math
import pickle
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import salsa
from salsa import InputError
from salsa.errors import InvalidSolution
from salsa.problems.scheduling import Placement, Scheduling
from salsa.problems.scheduling.instance import Mode, Weights

EXAMPLES = Path(__file__).parents[3] / "examples" / "scheduling"
MONDAY = datetime(2026, 3, 2, 6)


def workload_of(shop):
    return shop.as_instance().data.workload


@pytest.fixture
def shop():
    shop = Scheduling()
    shop.machine("saw"), shop.machine("lathe"), shop.resource("crew", 3)
    return shop


def test_a_job_shop():
    shop = Scheduling()
    machines = [shop.machine(name) for name in ("saw", "lathe")]
    chains = [shop.chain(shop.task(time, on=machines[m]) for m, time in job) for job in [[(0, 3), (1, 2)], [(1, 4)]]]
    plan = {"T0": Placement(0), "T1": Placement(4), "T2": Placement(0)}
    assert salsa.check(shop, plan) == 6
    second = shop.schedule(plan)[chains[0][1]]
    assert (second.start, second.end, second.machine, second.job) == (4, 6, "lathe", "J1")
    assert [row.job for row in shop.schedule(plan).values()] == ["J1", "J1", "J2"]
    with pytest.raises(InvalidSolution, match="must follow"):
        shop.schedule(plan | {"T1": Placement(1)})
    assert len((EXAMPLES / "jobshop.py").read_text().splitlines()) <= 15


def test_modes(shop):
    shop.task(on={"saw": 3, "lathe": 5.0}, uses={"crew": 2})
    shop.task(np.int64(4), on=["saw", "lathe"], uses="crew")
    shop.task(modes=[shop.mode(2, on="saw", cost=9), shop.mode(4, on="saw"), shop.mode(7, name="by hand")])
    first, second, third = (task.modes for task in workload_of(shop).tasks)
    assert first[1] == Mode(name="lathe", duration=5, machine=1, demands=((0, 2),))
    assert [(mode.duration, mode.demands) for mode in second] == [(4, ((0, 1),))] * 2
    assert [(mode.name, mode.cost) for mode in third] == [("saw", 9), ("saw (2)", 0), ("by hand", 0)]
    assert workload_of(shop).remarks == ("the objective is makespan, so the costs do not count; use minimize(cost=1)",)


def test_a_mode_beyond_a_capacity_is_dropped(shop):
    shop.task(modes=[shop.mode(1, uses={"crew": 4}, name="fast"), shop.mode(2, name="slow")], name="A")
    assert [mode.name for mode in workload_of(shop).tasks[0].modes] == ["slow"]
    assert "mode fast of task A was dropped, as it needs 4 of crew" in workload_of(shop).remarks[0]


@pytest.mark.parametrize(
    ("setups", "families"),
    [
        ([[0, 2], [5, 0]], (0, 1)),
        (np.array([[0.0, 2], [5, 0]]), (0, 1.0)),
        ({("a", "b"): 2, ("b", "a"): timedelta(minutes=5)}, "ab"),
        ({"b": {"a": 5}, "a": {"b": 2}, "c": {"a": 1}}, "ab"),
        (pd.DataFrame({"b": [2, None], "a": [None, 5]}, index=["a", "b"]), "ab"),
        (pd.DataFrame([[0, 2], [5, 0]]), (0, 1)),
        (pl.DataFrame({"from": ["a", "b"], "a": [0, 5], "b": [2, 0]}), "ab"),
        (pl.DataFrame({"a": [0, 5], "b": [2, 0]}), "ab"),
        (pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "time": [2, 5]}), "ab"),
    ],
)
def test_setups(setups, families):
    shop = Scheduling()
    machines = [shop.machine(setups=setups, initial=families[1]) for _ in range(2)]
    for family in families:
        shop.task(1, on=machines, family=family)
    workload = workload_of(shop)
    assert [matrix.tolist() for matrix in workload.setups] == [[[0, 2], [5, 0]]]
    assert [(machine.setup, machine.initial) for machine in workload.machines] == [(0, 1)] * 2
    assert not workload.remarks


def test_a_family_without_setups_is_remarked_on():
    shop = Scheduling()
    shop.task(1, on=shop.machine(setups={("red", "blue"): 4}), family="rde")
    assert "no setup is given for the family 'rde'" in workload_of(shop).remarks[0]


def test_precedences_breaks_and_the_horizon_are_put_in_order():
    shop = Scheduling(horizon=50)
    shop.machine(breaks=[(8, 9), (1, 3), (3, 5), (6, 6)])
    first = shop.task(3, deadline=70)
    second = shop.task(2, after=first, deadline=20)
    shop.end_before_start(first, second, 4)
    shop.chain(first, second, lag=-1)
    workload = workload_of(shop)
    assert (workload.precedences, workload.machines[0].breaks) == (((0, 1, 4),), ((1, 5), (8, 9)))
    assert [task.deadline for task in workload.tasks] == [50, 20]


def test_flow_time_counts_from_the_release_of_a_jobs_first_task():
    shop = Scheduling()
    shop.chain(shop.task(1, release=10), shop.task(2))
    shop.minimize(flow_time=2)
    assert workload_of(shop).weights == Weights(makespan=0, flow_time=2)
    assert salsa.check(shop, {"T0": Placement(10), "T1": Placement(11)}) == 6


def test_dates():
    shop = Scheduling(origin=pd.Timestamp(MONDAY), horizon=date(2026, 3, 3))
    saw = shop.machine(breaks=[(MONDAY - timedelta(hours=1), "2026-03-02 06:30")])
    task = shop.task(pd.Timedelta(hours=1), on=saw, release=np.datetime64("2026-03-02T07:00"), due=MONDAY, start=pd.NaT)
    shop.task(np.timedelta64(2, "h"), release=date(2026, 1, 1), due=math.nan, deadline=timedelta(hours=5))
    first, second = workload_of(shop).tasks
    assert (first.modes[0].duration, first.release, first.due, first.start, first.deadline) == (60, 60, 0, None, 2520)
    assert (second.modes[0].duration, second.release, second.due, second.deadline) == (120, 0, None, 300)
    assert workload_of(shop).machines[0].breaks == ((0, 30),)
    row = shop.schedule({"T0": Placement(MONDAY.replace(hour=7)), "T1": Placement(MONDAY)})[task]
    assert (row.end, row.tardiness) == (MONDAY.replace(hour=8), 120)


def test_a_day_is_shorter_when_the_clocks_go_forward():
    zone = ZoneInfo("Europe/Paris")
    shop = Scheduling(origin=datetime(2026, 3, 28, 12, tzinfo=zone))
    shop.task(1, due=datetime(2026, 3, 29, 12, tzinfo=zone), deadline=datetime(2026, 3, 29, 12))
    assert workload_of(shop).tasks[0].due == workload_of(shop).tasks[0].deadline == 23 * 60


def test_a_rule_knows_tasks_by_their_handles_and_the_model_pickles(shop):
    first, second = shop.task(1, name=("order", 7)), shop.task(2, on="lathe", name=0, job=12)

    @shop.rule(tasks=np.array([first, second]), last=second)
    def spread(schedule, tasks, last):
        return 10.0 * (schedule.starts[last] - schedule.starts[tasks[0]])

    plan, copy = {"('order', 7)": Placement(0), "0": Placement(3)}, pickle.loads(pickle.dumps(shop))
    assert salsa.check(shop, plan) == salsa.check(copy, plan) == 35
    rows = copy.schedule(plan)
    assert (rows[first].task, rows["order", 7].start, rows[0].start, rows[second].job) == (("order", 7), 0, 3, 12)
    assert 1 not in rows


def test_the_example_with_a_rule_is_a_plugin():
    instance = salsa.read(EXAMPLES / "batches.csv", EXAMPLES / "energy.py", {"hourly_wage": 0})
    starts = {"mugs": 0, "plates": 2, "tiles": 5, "vases": 9, "basins": 11, "pots": 14}
    bill = 30 * 0.45 + 45 * 0.87 + 80 * 0.45 + 25 * 0.38 + 70 * 1.10 + 20 * 0.25
    plan = {name: Placement(start, None, "east kiln") for name, start in starts.items()}
    assert salsa.check(instance, plan) == pytest.approx(bill)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.task(1.5), "task 'T0': duration must be a whole number, not 1.5; round it"),
        (lambda s: s.task(-1), "duration must be from 0 to 1,000,000,000"),
        (lambda s: s.task(math.nan), "duration must be from 0"),
        (lambda s: s.task("3"), "duration must be a number"),
        (lambda s: s.task(timedelta(seconds=90)), "must be in whole minutes"),
        (lambda s: s.task(on="saw"), "give its duration once"),
        (lambda s: s.task(1, on="sawe"), "not a known machine; did you mean saw"),
        (lambda s: s.task(1, on=[]), "on is empty"),
        (lambda s: s.task(1, on=s.resource("crane", 1)), "'crane' is a resource, not a machine"),
        (lambda s: s.task(1, on=Scheduling().machine("saw")), "belongs to another model"),
        (lambda s: s.task(1, due=MONDAY), "due is a date, so say when the schedule begins"),
        (lambda s: s.task(1, modes=[s.mode(1)]), "with modes, each mode has its own duration"),
        (lambda s: s.task(modes=[(1, "saw")]), "modes must be a list of what mode"),
        (lambda s: s.task(modes=[s.mode(1, name="a")] * 2), "needs a name of its own"),
        (lambda s: s.machine("saw"), "each machine needs a name of its own"),
        (lambda s: s.machine(breaks=(5, 3)), "a break ends at 3, before it starts at 5"),
        (lambda s: s.machine(breaks=5), "breaks must be pairs"),
        (lambda s: s.machine(setups=[[1, 2]]), "setups must be a square matrix"),
        (lambda s: s.resource(3), "it needs a capacity"),
        (lambda s: s.minimize(cost=-1), "cost must be from 0"),
        (lambda s: s.as_instance(), "the model has no tasks"),
        (lambda s: Scheduling(origin=MONDAY).task(1, deadline=date(2026, 1, 1)), "lies before the origin"),
    ],
)
def test_a_refused_call_names_its_cause_and_leaves_no_trace(shop, call, message):
    with pytest.raises(InputError, match=message):
        call(shop)
    assert shop.task(1) == 0
    assert len(workload_of(shop).machines) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.chain("C", "A"), "cycle: 'A' before 'B' before 'C' before 'A'"),
        (lambda s: s.end_before_start("A", "C", -3), "the lag -3 would let 'C' start before 'A'"),
        (lambda s: (s.task(10**9), s.minimize(makespan=10**6)), "the objective could reach 1e\\+15"),
    ],
)
def test_faults_of_the_whole_are_named(shop, call, message):
    shop.chain(shop.task(2, name=name) for name in "ABC")
    call(shop)
    with pytest.raises(InputError, match=message):
        shop.as_instance()
