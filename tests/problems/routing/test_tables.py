"""Instances and plans as tables, generated days, and plots."""

from datetime import time, timedelta
from pathlib import Path

import attrs
import numpy as np
import pytest

import salsa
from salsa import InputError
from salsa.problems.routing import RoutingProblem
from salsa.problems.routing.data import RoutingData
from salsa.problems.routing.generate import GeneratorOptions, with_plan
from tests.support.days import all_plans, tiny_day

BAKERY = Path(__file__).parents[3] / "examples" / "routing" / "bakery"
BAKERY_PLAN = {
    "van 1": ["Station kiosk", "Hospital", "Campus canteen", "North school"],
    "van 2": ["Harbour hotel", "West grocer", "South grocer", "Mill", "Pizzeria"],
    "bike": ["Market stall", "Canal cafe"],
}
VISITS, VEHICLES = "visit,x,y\nA,3,4\nB,6,8\n", "vehicle,x,y\nvan,0,0\n"


@pytest.fixture
def read(tmp_path):
    def read(visits=VISITS, vehicles=VEHICLES, options=None, **others):
        for name, text in {"visits": visits, "vehicles": vehicles, **others}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return salsa.read(tmp_path, RoutingProblem(), options or {}).data.day

    return read


@pytest.mark.parametrize("name", ["plan", "plan.csv", "plan.tsv", "plan.csv.gz", "plan.xlsx", "plan.sol"])
def test_a_plan_reads_back(name, tmp_path):
    instance = salsa.read(BAKERY, RoutingProblem())
    salsa.write_solution(tmp_path / name, instance, BAKERY_PLAN)
    assert salsa.read_solution(tmp_path / name, instance) == BAKERY_PLAN
    assert not instance.data.day.remarks


def test_what_a_plan_shows(tmp_path):
    from openpyxl import load_workbook

    instance = salsa.read(BAKERY, RoutingProblem())
    salsa.write_solution(tmp_path / "plan.xlsx", instance, BAKERY_PLAN)
    plan, totals = (list(sheet.values) for sheet in load_workbook(tmp_path / "plan.xlsx"))
    assert plan[0] == ("vehicle", "order", "visit", "arrival", "start", "departure", "load kg", "load crates")
    assert plan[4][:3] + plan[4][4:] == ("van 1", 4, "North school", "08:00", "08:10", 0, 0)
    assert plan[-1][:3] == (None, None, "Farm shop")
    assert totals[-1][-1] == pytest.approx(salsa.check(instance, BAKERY_PLAN))


def test_an_old_plan_may_be_unsorted_and_have_unknown_names(tmp_path):
    (tmp_path / "old.csv").write_text("Truck,Stop,order\nold van,Gone,2\n,Mill,\nold van,Hospital,1.5\n")
    instance = salsa.read(BAKERY, RoutingProblem())
    assert salsa.read_solution(tmp_path / "old.csv", instance) == {"old van": ["Hospital", "Gone"]}


def test_times_as_people_write_them(read):
    day = read(
        "Customer,x,y,Service time,Ready time,Due date,Time windows\n"
        "A,3,4,0:15,8:30 AM,1 pm,\nB,6,8,1h,,,14h00 - 26:00|08:00\u201309:00|8:30 to 10:00\nC,1,1,5,,09:15:30,\n",
        "vehicle,x,y,shift_start,speed,max_duration,hourly_cost,end_depot\nvan,0,0,07:00,30,8h,90,open\n",
    )
    assert [visit.windows for visit in day.visits] == [((510, 780),), ((480, 600), (840, 1560)), ((0, 555.5),)]
    assert [visit.service for visit in day.visits] == [15, 60, 5]
    (van,) = day.types
    assert (van.shift[0], van.max_duration, van.time_cost, van.end, day.travel.time(0, 1)) == (420, 480, 1.5, None, 10)


def test_guesses_are_reported(read):
    assert "'VAN' was read as 'van'" in read("visit,x,y,vehicles\nA,3,4,VAN\n").remarks[0]
    assert "was read as minutes" in read("visit,x,y,opens,closes\nA,3,4,8.30,12\n").remarks[0]
    assert "need a minute" in read("visit,x,y,closes\nA,3,4,12:00\n").remarks[0]
    assert "loads are unlimited" in read("visit,x,y,demand\nA,3,4,12\n").remarks[0]


@pytest.mark.parametrize(
    ("travel", "time"),
    [
        (",B,depot,A,unused\nA,2,4,0,1\nB,0,3,5,1\ndepot,6,0,1,1\n", 1),
        ("depot,A,B\n0,1,6\n4,0,2\n3,5,0\n", 1),
        ("time,depot,A,B\ndepot,,0:01,6\nA,4,,2\nB,3,5,\n", 1),
        ("from,to,distance,time\ndepot,A,1,7\nA,B,2,1\nB,depot,3,1\nA,depot,4,1\nB,A,5,1\ndepot,B,6,1\n", 7),
    ],
)
def test_travel_in_each_form(read, travel, time):
    day = read("visit\nA\nB\n", "vehicle\nvan\n", travel=travel)
    assert day.travel.matrix.tolist() == [[0, 1, 6], [4, 0, 2], [3, 5, 0]]
    assert (day.travel.time(0, 1), day.remarks) == (time, ())


def test_the_way_back_fills_a_gap(read):
    day = read("visit\nA\n", "vehicle\nvan\n", travel="from,to,distance\nA,depot,4\n")
    assert day.travel.matrix.tolist() == [[0, 4], [4, 0]]
    assert "the way back stands in" in day.remarks[0]


def test_frames():
    pandas = pytest.importorskip("pandas")
    visits = pandas.DataFrame(
        {"visit": [1, 2], "place": "Paris", "closes": [time(12), None], "service": timedelta(minutes=5), "demand": 0.5}
    )
    tables = {
        "visits": visits,
        "vehicles": [{"vehicle": "van", "depot": "London", "speed": 80, "Capacity (t)": 1}],
        "places": {"place": ["London", "Paris"], "lat": [51.5074, 48.8566], "lon": [-0.1278, 2.3522]},
    }
    instance = salsa.read(tables, RoutingProblem(), {"detour": 1.5})
    assert salsa.check(instance, [{"vehicle": "van", "visit": 1}, {"vehicle": "van", "visit": 2}]) == pytest.approx(
        2 * 1.5 * 343.56, abs=0.1
    )
    assert (instance.data.day.visits[0].windows, instance.data.day.types[0].capacity) == (((0, 720),), (1,))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"visits": "visit,x,y\nA,NaN,4\n"}, "row 2, column x: 'NaN'"),
        ({"visits": "visit,x,y\nA,1,4\nA,2,2\n"}, "row 3, column visit: 'A' is there twice"),
        ({"visits": "visit,x,y\nA,,\n"}, "row 2, column visit: 'A' has no coordinates"),
        ({"visits": "visit,x,y\n"}, "from 1 to 100,000 visits"),
        (
            {"visits": "visit,x,y,opens,closes\nA,1,1,10:00,9:00\n"},
            "column closes: .* closes at 09:00, before it opens",
        ),
        ({"visits": "visit,x,y,closes\nA,1,1,2026-03-01 09:00\n"}, "has a date"),
        ({"visits": "visit,x,y,windows\nA,1,1,morning\n"}, "is not a span"),
        ({"visits": "visit,x,y,vehicles\nA,1,1,vna\n"}, "column vehicles: .* did you mean van"),
        ({"visits": "visit,x,y,pickup\nA,1,1,A\n"}, "column pickup: 'A' is a delivery itself"),
        ({"visits": "visit,x,y,pickup,prize\nA,1,1,,5\nB,2,2,A,\n"}, "row 3, .* a prize of its own"),
        ({"visits": "visit,lat,lon\nA,1,1\n"}, "other places have x and y"),
        ({"visits": "visit,lat,lon,closes\nA,1,1,9:00\n", "vehicles": "vehicle,lat,lon\nv,0,0\n"}, "need a speed"),
        ({"vehicles": "vehicle,x,y,count\nv,0,0,2\nv 1,0,0,1\n"}, "row 3, .* two vehicles the name 'v 1'"),
        ({"vehicles": "vehicle,x,y,count\nv,0,0,2\nTotal,0,0,2\n"}, "row 3, .* a row of totals must be removed"),
        ({"vehicles": "vehicle,x,y,speed\nv,0,0,20\nw,0,0,30\n"}, "all vehicles have one speed"),
        ({"visits": "visit,x,y,demand kg\nA,1,1,1\n", "vehicles": "vehicle,x,y,capacity t\nv,0,0,1\n"}, "capacity kg"),
        ({"travel": "from,to,time\ndepot,A,1\n"}, "row 3, column visit: 'B' is not in the table travel"),
        ({"travel": "from,to,time\ndepot,A,1\nA,B,1\n"}, "no time from 'depot' to 'B', nor back"),
    ],
)
def test_a_fault_names_its_cell(read, tables, message):
    with pytest.raises(InputError, match=message):
        read(**tables)


EACH = {"depots": 3, "types": 2, "dimensions": 2, "windows": 3, "optional": 0.5, "pairs": 0.5}
EACH |= {"restricted": 0.5, "costs": True, "max_duration": True, "open_ends": True, "matrix": True}


@pytest.mark.parametrize(
    "options",
    [{}, {"windows": 1, "optional": 1}, {"visits": 1}, *({key: EACH[key]} for key in EACH), EACH, EACH | {"visits": 2}],
    ids=lambda options: ",".join(options)[:30],
)
def test_a_generated_day_has_a_plan_and_reads_back(options, tmp_path):
    options = {"visits": 40, "route_size": 5} | options
    day, plan = with_plan(GeneratorOptions(**options), 3)
    salsa.generate(RoutingProblem(), tmp_path / "day", options, 3)
    instance = salsa.read(tmp_path / "day", RoutingProblem())
    assert salsa.check(instance, plan) == RoutingProblem().check(RoutingData(day), plan)
    assert (instance.data.obstacle, instance.data.day.remarks) == (None, ())
    for ours, read in zip(day.visits + day.types, instance.data.day.visits + instance.data.day.types, strict=True):
        same = attrs.filters.exclude("place", "start", "end")
        assert attrs.asdict(ours, filter=same) == attrs.asdict(read, filter=same)


@pytest.mark.parametrize("features", [["matrix", "prizes"], ["globe", "open ends"], ["depots", "zeros"]])
def test_a_plot_shows_each_visit(features):
    from matplotlib.figure import Figure

    day, axes = tiny_day(7, features), Figure().subplots()
    plan = all_plans(day)[-1][1]
    RoutingProblem().plot(RoutingData(day), plan, axes)
    axes.figure.draw_without_rendering()
    drawn = np.concatenate([line.get_xydata() for line in axes.lines if line.get_marker() == "o"])
    assert np.isfinite(drawn).all(axis=1).sum() == sum(map(len, plan.values())) > 0
