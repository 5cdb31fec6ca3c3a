"""Plans as tables and as charts."""

from datetime import datetime, timedelta, timezone

import attrs
import numpy as np
import pytest

from salsa import InputError, InvalidSolution
from salsa.problems.scheduling.check import cost
from salsa.problems.scheduling.instance import Machine, Mode, Placement, Resource, Task, Workload
from salsa.problems.scheduling.options import Options
from salsa.problems.scheduling.plans import read_plan, write_plan

ORIGIN = datetime(2026, 3, 2, 6)
WAYS = (
    Mode(name="slow", duration=5, machine=0),
    Mode(name="fast", duration=2, machine=0),
    Mode(name="turned", duration=3, machine=1),
    Mode(name="by hand", duration=9, demands=((0, 1),)),
)
SHOP = Workload(
    tasks=(
        Task(name="=1+1", modes=WAYS, job="$A$", due=4),
        Task(name="007", modes=WAYS, job="$A$"),
        Task(name="größe", modes=WAYS, due=20),
        Task(name="wait", modes=(Mode(name="1", duration=1),)),
        Task(name="first", modes=WAYS[:1]),
    ),
    machines=(Machine(name="saw", setup=0), Machine(name="lathe", breaks=((4, 6), (900, 901)))),
    resources=(Resource(name="$crew$", capacity=2, breaks=((10, 11),)),),
    setups=(np.array([[2]]),),
)
TIMES = {
    "=1+1": (7, 9, "fast"),
    "007": (0, 3, "turned"),
    "größe": (1, 10, "by hand"),
    "wait": (0, 1, "1"),
    "first": (0, 5, "slow"),
}


def plan_for(shop):
    return {name: Placement(shop.shown(start), shop.shown(end), mode) for name, (start, end, mode) in TIMES.items()}


def read(tmp_path, text, shop=SHOP):
    (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
    return read_plan(shop, tmp_path / "plan.csv", Options())


def test_the_table(tmp_path):
    write_plan(SHOP, plan_for(SHOP), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text(encoding="utf-8-sig").splitlines() == [
        "task,job,machine,mode,setup,start,end,due,tardiness",
        "first,,saw,,,0,5,,",
        "'=1+1,$A$,saw,fast,2,7,9,4,5",
        "007,$A$,lathe,,,0,3,,",
        "wait,,,,,0,1,,",
        "größe,,,by hand,,1,10,20,0",
    ]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
@pytest.mark.parametrize("origin", [None, ORIGIN, ORIGIN.replace(tzinfo=timezone(timedelta(hours=1)))])
def test_round_trip(tmp_path, name, origin):
    shop = attrs.evolve(SHOP, origin=origin)
    write_plan(shop, plan_for(shop), tmp_path / name)
    assert read_plan(shop, tmp_path / name, Options()) == plan_for(shop)


def test_an_old_plan_is_read_as_it_is(tmp_path):
    text = "Operation;Start;Machine\ngone;01/03/2026 08:00;mill\n007;02/03/2026 05:00;mill\nfirst;02/03/2026 07:00;\n"
    assert read(tmp_path, text, attrs.evolve(SHOP, origin=ORIGIN)) == {
        "gone": (datetime(2026, 3, 1, 8), None, "mill"),
        "007": (datetime(2026, 3, 2, 5), None, "mill"),
        "first": (datetime(2026, 3, 2, 7), None, "slow"),
    }


@pytest.mark.parametrize(
    ("cells", "message"), [("lathe,fast", "'fast on lathe'"), ("saw,", "several"), ("slow,", "on slow")]
)
def test_cells_that_tell_no_mode_are_left_for_the_checker(tmp_path, cells, message):
    plan = plan_for(SHOP) | read(tmp_path, f"task,start,machine,mode\n007,0,{cells}\n")
    with pytest.raises(InvalidSolution, match=message):
        cost(SHOP, plan)


@pytest.mark.parametrize(
    ("rows", "message"), [("a,1\na,2", "row 3.*twice"), ("a,soon", "row 2, column start"), ("a,", "empty")]
)
def test_bad_cells(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"task,start\n{rows}\n")
