"""Instances as tables."""

from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import salsa
from salsa import InputError
from salsa.problems.scheduling import SchedulingProblem
from salsa.problems.scheduling.instance import Weights
from salsa.problems.scheduling.obstacles import first_obstacle

EXAMPLES = Path(__file__).parents[3] / "examples"
TASKS = "task,job,machine,duration\nA,1,saw,3\nB,2,saw,4\nC,1,lathe,2\n"
CREW = "resource,capacity\ncrew,3\ncrane 2,1\n"
MONDAY = {"origin": "2026-03-02 00:00"}
DAY = 24 * 60


@pytest.fixture
def read(tmp_path):
    def read(tasks=TASKS, options=None, **others):
        for name, text in {"tasks": tasks, **others}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return salsa.read(tmp_path, SchedulingProblem(), options or {}).data.workload

    return read


def said(workload, text):
    return any(text in remark for remark in workload.remarks)


def links(workload):
    return [f"{workload.tasks[a].name}>{workload.tasks[b].name}" for a, b, _ in workload.precedences]


def test_the_simplest_shop(read):
    shop = read()
    assert (links(shop), [machine.name for machine in shop.machines]) == (["A>C"], ["saw", "lathe"])
    assert (shop.weights, shop.origin, len(shop.remarks)) == (Weights(), None, 1)
    assert said(shop, "in the order of their rows")


def test_steps_order_a_job_and_equal_ones_run_side_by_side(read):
    assert links(read("task,job,step,duration\nA,1,20,1\nB,1,10,1\nC,1,10,1\nD,2,30,1\n")) == ["B>A", "C>A"]


def test_listed_precedences(read):
    tasks = 'task,job,duration,after\nA,1,5,-\nB,1,5,\nC,1,5,"A, B"\nD,,5,C|A\n'
    project = read(tasks, precedences="before,after,lag\nA,C,-2\nB,D,1h\n")
    assert project.precedences == ((0, 2, -2), (0, 3, 0), (1, 2, 0), (1, 3, 60), (2, 3, 0))
    assert said(project, "the order of the rows means nothing")


def test_names_may_hold_within_a_job(read):
    shop = read("job,operation,duration,after\nX,cut,1,\nX,paint,1,cut\nY,cut,1,X cut\nY,paint,1,cut\n")
    assert links(shop) == ["X cut>X paint", "X cut>Y cut", "Y cut>Y paint"]


def test_modes_and_demands(read):
    tasks = "task,machine,duration,uses,crew\nA,M1|M2,1h30|2h,crane 2,2\nB,M1,7,2 x crew,\nC,,4,crew:3|crane 2,\n"
    modes = "task,mode,machine,duration,cost,uses crew\nB,fast,M2,3,9.5,3\nB,slow,,,,\n"
    found = [
        (mode.name, mode.duration, mode.machine, mode.demands, mode.cost)
        for task in read(tasks, resources=CREW, modes=modes).tasks
        for mode in task.modes
    ]
    assert found == [
        ("M1", 90, 0, ((0, 2), (1, 1)), 0),
        ("M2", 120, 1, ((0, 2), (1, 1)), 0),
        ("fast", 3, 1, ((0, 3),), 9.5),
        ("slow", 7, 0, ((0, 2),), 0),
        ("1", 4, None, ((0, 3), (1, 1)), 0),
    ]


@pytest.mark.parametrize(
    "setups",
    [
        "from,to,duration,machine\na,b,9,M1\n*,*,5,\n",
        "machine,from,a,b\n,a,-,5\n,b,5,0\nM1,a,,9\n",
    ],
)
def test_setups(read, setups):
    tasks, machines = "task,machine,duration,family\nA,M1,1,a\nB,M2,1,b\n", "machine,initial\nM1,\nM2,b\n"
    shop = read(tasks, setups=setups, machines=machines)
    assert [shop.setups[machine.setup].tolist() for machine in shop.machines] == [[[0, 9], [5, 0]], [[0, 5], [5, 0]]]
    assert [machine.initial for machine in shop.machines] == [None, 1]


@pytest.mark.parametrize(
    "dates",
    [
        "2026-03-13 08:00,2026-03-14",
        "13/03/2026 8:00,14/03/2026",
        "13 Mar 2026 8am,March 14 2026",
        "46094.333333,46095",
    ],
)
def test_dates(read, dates):
    shop = read(f"task,duration (h),release,due\nA,1.5,{dates}\n")
    (task,) = shop.tasks
    assert (shop.origin, task.modes[0].duration, task.release, task.due) == (datetime(2026, 3, 13), 90, 480, 2 * DAY)
    assert said(shop, "taken to begin at 2026-03-13 00:00")
    assert said(shop, "read as the end of that day")
    assert said(shop, "the due dates do not count; use --set tardiness=1")


def test_small_bare_durations_beside_dates_are_doubted(read):
    assert said(read("task,duration,due\nA,2,2026-03-13\n"), "write hours as 2h")


def test_a_jobs_dates_go_to_its_tasks(read):
    shop = read(jobs="job,release,due,deadline,weight\n1,2,9,30,4\n")
    found = [(task.release, task.due, task.deadline, task.weight) for task in shop.tasks]
    assert found == [(2, None, 30, 1), (0, None, None, 1), (2, 9, 30, 4)]


def test_options_override_the_settings(read):
    assert read(options={"tardiness": 2}).weights == Weights(makespan=0, tardiness=2)
    shop = read(settings="setting,value\nFlow time,2\nmakespan,3\nhorizon,40\n", options={"makespan": 0.5})
    assert (shop.weights, shop.tasks[0].deadline) == (Weights(makespan=0.5, flow_time=2), 40)
    assert read(options=MONDAY | {"horizon": "2026-03-03"}).tasks[0].deadline == 2 * DAY


def test_the_options_hold_for_a_standard_file_too(tmp_path):
    (tmp_path / "a.jsp").write_text("2 2\n0 3 1 2\n1 4 0 1\n")
    options = MONDAY | {"flow_time": 1, "horizon": "2026-03-02 01:00"}
    shop = salsa.read(tmp_path / "a.jsp", SchedulingProblem(), options).data.workload
    assert (shop.weights.flow_time, shop.origin, shop.tasks[3].deadline) == (1, datetime(2026, 3, 2), 60)


def test_hours_and_weekly_breaks(read):
    shop = read(
        options=MONDAY | {"horizon": "2026-03-09"},
        machines='machine,hours\nsaw,"Mon 8-12, 13:00-17:00|Sun 22:00-02:00"\nlathe,\n',
        breaks="machine,days,start,end\nlathe,Sat-Sun,,\n,,2026-03-03,\n",
    )
    saw, lathe = (machine.breaks for machine in shop.machines)
    assert saw[:4] == ((120, 480), (720, 780), (1020, 6 * DAY + 1320), (7 * DAY + 120, 7 * DAY + 480))
    assert lathe == ((DAY, 2 * DAY), (5 * DAY, 7 * DAY))


def test_weekly_breaks_follow_the_clocks_and_last_as_long_as_tasks_may(read):
    shop = read(options={"origin": "2026-03-28", "timezone": "Europe/Paris"}, breaks="start,end\n12:00,13:00\n")
    breaks, horizon = shop.machines[0].breaks, shop.tasks[0].deadline
    assert breaks[:2] == ((720, 780), (DAY + 660, DAY + 720))
    assert horizon - DAY < breaks[-1][1] and horizon > 21 * DAY
    assert said(shop, "within which all tasks must end")


def test_the_assumed_horizon_lets_each_task_wait_for_its_only_long_shift(read):
    tasks = "task,machine,duration\n" + "".join(f"T{number},kiln,300\n" for number in range(200))
    shop = read(tasks, MONDAY, machines="machine,hours\nkiln,Mon 06:00-12:00|Tue-Sun 06:00-10:00|Tue-Sun 11:00-15:00\n")
    assert shop.tasks[0].deadline > 200 * 7 * DAY


def test_frames():
    due = [datetime(2026, 3, 2, 9), None]
    tasks = pd.DataFrame({"task": [1, 2], "duration": [timedelta(hours=1)] * 2, "after": [None, 1], "due": due})
    shop = salsa.read({"tasks": tasks}, SchedulingProblem()).data.workload
    assert (links(shop), shop.tasks[0].due, shop.tasks[1].modes[0].duration) == (["1>2"], 540, 60)


def test_the_example():
    shop = salsa.read(EXAMPLES / "scheduling" / "workshop", SchedulingProblem()).data.workload
    assert (len(shop.tasks), shop.weights, first_obstacle(shop)) == (14, Weights(makespan=0.1, tardiness=1), None)
    assert shop.tasks[shop.numbers["Door paint"]].due == DAY + 270
    assert shop.resources[0].breaks[0] == (540, DAY)


def test_the_tables_of_other_problems_are_not_recognised(read, tmp_path):
    read()
    assert SchedulingProblem().recognises(tmp_path)
    (tmp_path / "visits.csv").write_text("visit\n")
    assert not SchedulingProblem().recognises(tmp_path)
    assert not SchedulingProblem().recognises(EXAMPLES / "routing" / "bakery")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"tasks": "task,duration\n"}, "there must be from 1 to 100,000 tasks"),
        ({"tasks": "task,length\nA,1\n"}, "the header lacks duration"),
        ({"tasks": "task,duration\nA,1.5\n"}, "row 2, column duration: '1.5' is not a whole number"),
        ({"tasks": "task,duration\nA,\n"}, "row 2, column duration: the cell is empty"),
        ({"tasks": "task,duration\nA,1\nA,2\n"}, "row 3, column task: 'A' is there twice"),
        ({"tasks": "task,duration\nA,1\nTotal,1\n"}, "a row of totals must be removed"),
        ({"tasks": "task,duration,after\nA,1,B\nB,1,A\n"}, "row 2: the precedences form a cycle: 'A' before 'B'"),
        ({"tasks": "task,duration,after\ncut,1,\nB,1,cutt\n"}, "'cutt' is not a known task; did you mean cut"),
        ({"tasks": "task,machine,duration\nA,M1,1|2\n"}, "has 2 durations for 1 machine"),
        ({"tasks": "task,duration,uses\nA,1,crew\n"}, "needs a table resources"),
        ({"tasks": "task,duration,uses\nA,1,crwe:2\n", "resources": CREW}, "did you mean crew"),
        ({"tasks": "task,duration,release,due\nA,1,5,2026-03-02\n"}, "is a number, but other times are dates"),
        ({"tasks": "task,duration,due\nA,1,08:00\n", "options": MONDAY}, "has no date"),
        ({"tasks": "task,duration,start\nA,1,2026-03-01\n", "options": MONDAY}, "lies before the schedule begins"),
        ({"machines": "machine\nsaw\n"}, "row 4, column machine: 'lathe' is not a known machine"),
        ({"machines": "machine,hours\nsaw,8-17\nlathe,\n"}, "needs a calendar; say when the schedule begins"),
        ({"machines": "machine,hours\nsaw,early\nlathe,\n"}, "is not like Mon-Fri 06:00-14:00"),
        ({"breaks": "machine,start,end\nsaw,5,3\n"}, "column end: '3' is before the start 5"),
        ({"breaks": "machine,start,end\nsaw,5,\n"}, "column end: the cell is empty"),
        ({"breaks": "machine,start,end\nsow,1,3\n"}, "did you mean saw"),
        ({"setups": "from,to,duration\na,b,1\na,b,2\n"}, "has another setup time to b"),
        ({"precedences": "before,after,lag\nA,B,-4\n"}, "row 3: the lag -4 would let 'B' start before 'A'"),
        ({"settings": "setting,value\ntardyness,1\n"}, "did you mean tardiness"),
        ({"options": {"cost": "much"}}, "option cost must be a number"),
        ({"options": {"origin": "soon"}}, "option origin: 'soon' is not a date"),
        ({"options": {"horizon": "2026-03-02"}}, "is a date, so say when the schedule begins"),
    ],
)
def test_a_fault_is_named_with_its_place(read, tables, message):
    with pytest.raises(InputError, match=message) as caught:
        read(**tables)
    assert "\n" not in str(caught.value)
