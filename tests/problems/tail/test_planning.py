"""Checks, uncovered flights, local times and repeated numbers, as far as files and the checker go."""

import sys
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import salsa
from salsa import InputError, InvalidSolution
from salsa.io.remarks import overhearing
from salsa.plugin.tables import TableOptions
from salsa.problems.tail import Tail, check, zones
from salsa.problems.tail.files import write_schedule
from salsa.problems.tail.generate import GeneratorOptions, with_plan
from salsa.problems.tail.names import renamed

CASES = Path(__file__).parents[2] / "cases"
FLEET = "tail,type,airport,hours_since_check,check_interval\nA,T,JFK,{},5\nB,T,JFK,,\n"
HEADER = "flight,from,to,departure,arrival,after,penalty,tail\n"
FLIGHTS = (
    "1,JFK,ORD,2026-03-02 08:00,2026-03-02 10:00,,100,\n"
    "2,ORD,JFK,2026-03-02 14:00,2026-03-02 16:00,1,10,\n"
    "3,JFK,ORD,2026-03-02 17:00,2026-03-02 19:00,,0,\n"
)
ALL_ON_A = dict.fromkeys("123", "A")


def read(folder, options=None, flights=FLIGHTS, hours=0, **tables):
    folder.mkdir(exist_ok=True)
    for name, text in {"aircraft": FLEET.format(hours), "flights": HEADER + flights, **tables}.items():
        (folder / f"{name}.csv").write_text(text)
    return salsa.read(folder, options=options or {})


def legs(*departures):
    """Each is a number, a day of March and an hour."""
    rows = (f"{n},JFK,JFK,2026-03-{day:02} {h:02}:00,2026-03-{day:02} {h:02}:20,,,\n" for n, day, h in departures)
    return "".join(rows)


@pytest.mark.parametrize(
    ("hours", "bases", "maintenance", "fault"),
    [
        (0, "", "", "after flight 3 .* A has flown 6 h since its last check, but its check interval is 5 h"),
        (3, "ORD,240,", "", None),
        ("3:00", "ORD,9h,\nORD,4h,T", "", None),
        ("3:01", "ORD,240,", "", "after flight 1"),
        (0, "ORD,241,", "", "after flight 3"),
        (4, "JFK,30,", "", "after flight 1"),
        (9, "JFK,60,", "A,JFK,2026-03-02 01:00,2026-03-02 02:00", None),
    ],
)
def test_hours_between_checks(hours, bases, maintenance, fault, tmp_path):
    tables = {"bases": f"airport,duration,type\n{bases}", "maintenance": f"tail,airport,start,end\n{maintenance}"}
    instance = read(tmp_path, hours=hours, **tables)
    assert salsa.check(instance, dict.fromkeys("123", "B")) == 0
    if fault:
        with pytest.raises(InvalidSolution, match=fault):
            salsa.check(instance, ALL_ON_A)
    else:
        assert salsa.check(instance, ALL_ON_A) == 0


def test_the_case_of_a_check_that_is_due():
    instance = salsa.read(CASES / "tail-check-due")
    plan = {"AA1": "N101", "AA2": "N101", "AA3": "N102", "AA4": "N102", "AA5": "N103", "AA6": "N103"}
    with pytest.raises(InvalidSolution, match=r"N101 has flown 606\.75 h"):
        salsa.check(instance, plan)
    assert salsa.check(instance, plan | {"AA1": "N102", "AA2": "N102", "AA3": "N101", "AA4": "N101"}) == 98016.67


def test_uncovered_flights(tmp_path):
    instance = read(tmp_path)
    assert salsa.check(instance, {"1": "A", "2": "", "3": ""}) == 10
    for plan, fault in [({"1": "", "2": "A", "3": ""}, "must be at ORD"), ({"1": "A", "2": ""}, "is not in the plan")]:
        with pytest.raises(InvalidSolution, match=fault):
            salsa.check(instance, plan)
    flights = FLIGHTS.replace(",100,", ",,").replace(",0,", ",0,B")
    instance = read(tmp_path, {"uncovered": 7}, flights)
    assert salsa.check(instance, {"1": "", "2": "", "3": "B"}) == 17
    with pytest.raises(InvalidSolution, match=r"flight 3 .* has no aircraft"):
        salsa.check(instance, dict.fromkeys("123", ""))
    assert not Tail().read(tmp_path, TableOptions()).schedule.flights["1"].is_optional
    with pytest.raises(InputError, match="option uncovered must be a cost"):
        read(tmp_path, {"uncovered": -1})


def test_a_plan_shows_its_checks_and_what_is_not_flown(tmp_path):
    instance, plan = read(tmp_path / "in", hours=1, bases="airport,duration\nORD,240\n"), ALL_ON_A | {"3": ""}
    assert instance.problem.notes(instance.data, plan) == [
        "flight 3 at 17:00 on 2026-03-02 from JFK to ORD is not flown",
        "A has a check at ORD between 10:00 on 2026-03-02 and 14:00 on 2026-03-02",
    ]
    heard = []
    for name in ("plan.csv", "plan.xlsx"):
        salsa.write_solution(tmp_path / name, instance, plan)
        with overhearing(heard.append):
            assert salsa.read_solution(tmp_path / name, instance) == plan
    assert (heard, (tmp_path / "plan.csv").read_text()) == ([], "flight,tail,check_before\n1,A,\n2,A,ORD\n3,,\n")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    routes = list(book["routes"].values)[1:]
    assert [(row[1], row[5], row[8]) for row in routes] == [
        ("flight", datetime(2026, 3, 2, 8), 3),
        ("check", datetime(2026, 3, 2, 10), 0),
        ("flight", datetime(2026, 3, 2, 14), 2),
    ]
    assert list(book["totals"].values)[-1] == ("total", None, None, None, 3, 6, 1, 0)
    assert book["uncovered"]["A2"].value == "3"


def test_the_case_of_local_times():
    with pytest.raises(InputError, match=r"row 9, column arrival.*--set timezone=local"):
        salsa.read(CASES / "tail-local-times")
    instance = salsa.read(CASES / "tail-local-times", options={"timezone": "local"})
    minutes = [flight.end - flight.start for flight in instance.data.schedule.flights.values()]
    assert minutes == [380, 325, 160, 130, 75, 75, 60, 55]


def test_zones_from_a_table_an_option_and_icao_codes(tmp_path):
    maintenance = "tail,airport,start,end\nA,ORD,2026-03-08 01:00,2026-03-08 04:00\n"
    for options, airports in [
        ({}, "JFK,America/New_York\nORD,America/Chicago"),
        ({"timezone": "America/New_York"}, "ORD,America/Chicago"),
        ({"timezone": "local"}, "JFK,-05:00"),
    ]:
        tables = {"airports": f"airport,timezone\n{airports}", "maintenance": maintenance}
        schedule = read(tmp_path / "in", options, **tables).data.schedule
        assert [step.end - step.start for step in (*schedule.flights.values(), *schedule.maintenance)] == [
            180,
            60,
            180,
            120,
        ]
    write_schedule(schedule, tmp_path / "copy.xlsx")
    assert salsa.read(tmp_path / "copy.xlsx").data.schedule == schedule
    icao = read(tmp_path / "icao", {"timezone": "local"}, FLIGHTS.replace("ORD", "KORD"))
    assert icao.data.schedule.flights["1"].hours == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ORD", "Home", r"^[^\n]*row 2, column arrival: .* at 'Home', which is no known IATA or ICAO code[^\n]*$"),
        ("2026-03-02 08:00", "2026-03-08 02:30", "does not exist in America/New_York.*add its UTC offset"),
        ("2026-03-02 10:00", "2026-11-01 01:30", "occurs twice in America/Chicago.*add its UTC offset"),
    ],
)
def test_a_local_time_that_is_unclear(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, {"timezone": "local"}, FLIGHTS.replace(old, new))


def test_a_missing_extra_gives_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "airportsdata", None)
    zones._zone_names.cache_clear()
    with pytest.raises(InputError, match=r"^timezone=local needs airportsdata.*pip install '\.\[airports\]'$"):
        read(tmp_path, {"timezone": "local"})


def test_the_case_of_a_repeated_number(tmp_path):
    instance = salsa.read(CASES / "tail-repeated-number")
    tails = {"AA1": "N102", "AA2": "N102", "AA3": "N101", "AA4": "N101", "AA5": "N103", "AA6": "N103"}
    plan = {f"{number} 2026-03-0{day}": tail for day in (2, 3) for number, tail in tails.items()}
    assert list(instance.data.schedule.flights) == list(plan)
    instance.problem.write_solution(instance.data, plan, tmp_path / "plan.csv")
    text = (tmp_path / "plan.csv").read_text()
    us = text.replace("2026-03-02 0", "3/2/26 ").replace("2026-03-02", "3/2/26").replace("2026-03-03", "3/3/26")
    for saved in (text, us, us.replace("3/2/26", "02/03/2026").replace("3/3/26", "03/03/2026").replace(",", ";")):
        (tmp_path / "plan.csv").write_text(saved)
        assert salsa.read_solution(tmp_path / "plan.csv", instance) == plan


def test_after_and_costs_with_repeated_numbers(tmp_path):
    flights = legs(("X", 2, 8), ("X", 3, 8), ("Y", 3, 5)) + legs(("X", 3, 9)).replace(",,,", ",X,,")
    schedule = read(tmp_path / "in", flights=flights, costs="flight,type,cost\nX 2026-03-02,T,1\nX,T,5\n").data.schedule
    assert list(schedule.flights) == ["X 2026-03-02", "X 2026-03-03 08:00", "Y", "X 2026-03-03 09:00"]
    assert schedule.flights["X 2026-03-03 09:00"].after == "X 2026-03-03 08:00"
    assert [schedule.costs.get((name, "T")) for name in schedule.flights] == [1, 5, None, 5]
    write_schedule(schedule, tmp_path / "copy")
    assert salsa.read(tmp_path / "copy").data.schedule == schedule
    with pytest.raises(InputError, match=r"row 2, column after: .* none of them leaves before this one"):
        read(tmp_path / "in", flights=flights.replace(",,,", ",X,,", 1))


@pytest.mark.parametrize(
    ("before", "now", "kept"),
    [
        ([("X", 2, 8), ("X", 3, 8)], [("X", 3, 8)], {"X": "B"}),
        ([("X", 2, 8), ("X", 3, 8)], [("X", 4, 8)], {}),
        ([("X", 2, 8), ("X", 3, 8)], [("X", 2, 11), ("X", 3, 6)], {"X 2026-03-02": "A", "X 2026-03-03": "B"}),
        (
            [("X", 2, 8), ("X", 2, 12)],
            [("X", 2, 9), ("X", 2, 13)],
            {"X 2026-03-02 09:00": "A", "X 2026-03-02 13:00": "B"},
        ),
        ([("X", 2, 8), ("X", 2, 12)], [("X", 2, 12)], {"X": "B"}),
        ([("X", 2, 8), ("X", 2, 12)], [("X", 2, 10)], {}),
        ([("X", 2, 8), ("Y", 2, 9)], [("X", 2, 8), ("X", 3, 8), ("Y", 2, 9)], {"X 2026-03-02": "A", "Y": "B"}),
        ([("X", 2, 8), ("Y", 2, 9)], [("X", 2, 8), ("X", 3, 8)], {}),
    ],
)
def test_an_old_plan_matches_a_changed_schedule(before, now, kept, tmp_path):
    old, new = read(tmp_path / "old", flights=legs(*before)), read(tmp_path / "new", flights=legs(*now))
    plan, schedule = dict(zip(old.data.schedule.flights, "AB", strict=True)), new.data.schedule
    salsa.write_solution(tmp_path / "plan.csv", old, plan)
    from_file = salsa.read_solution(tmp_path / "plan.csv", new)
    for found in (from_file, renamed(schedule, from_file), renamed(schedule, plan)):
        assert (len(found), {name: tail for name, tail in found.items() if name in schedule.flights}) == (2, kept)


@pytest.mark.parametrize("seed", range(3))
def test_a_generated_schedule_keeps_its_checks(seed, tmp_path):
    options = GeneratorOptions(days=6, aircraft=8, maintenance=0.2, check_interval=20, optional=0.5)
    schedule, plan = with_plan(options, seed)
    assert check.cost(schedule, plan) > 0
    assert min(aircraft.check_interval for aircraft in schedule.aircraft.values()) >= 20
    assert {flight.is_optional for flight in schedule.flights.values()} == {True, False}
    write_schedule(schedule, tmp_path / "copy")
    assert salsa.read(tmp_path / "copy").data.schedule == schedule
    schedule.bases.clear()
    with pytest.raises(InvalidSolution, match="since its last check"):
        check.cost(schedule, plan)
