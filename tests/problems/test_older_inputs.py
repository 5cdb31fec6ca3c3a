"""Tables that use a newer column's or table's name for something else, and names that have moved."""

import math

import pytest

import salsa
from salsa.plugin.tables import TableOptions
from salsa.problems.gta import files as gta_files
from salsa.problems.tail import files as tail_files

SEMESTER = {
    "courses": {"course": ["A", "B"], "load": [1, 1]},
    "gtas": {"gta": ["Ana", "Bo"], "capacity": [2, 2]},
    "preferences": {"gta": ["Ana", "Bo"], "A": [3, 5], "B": [4, 1]},
}
SCHEDULE = {
    "aircraft": {"tail": ["N1"], "type": ["A320"], "airport": ["JFK"]},
    "flights": {
        "flight": ["F1", "F2"],
        "from": ["JFK", "BOS"],
        "to": ["BOS", "JFK"],
        "departure": ["2026-03-01 08:00", "2026-03-01 11:00"],
        "arrival": ["2026-03-01 09:00", "2026-03-01 12:00"],
    },
}


def plus(tables, table, title, cells):
    return tables | {table: tables.get(table, {}) | {title: cells}}


@pytest.mark.parametrize(
    ("tables", "table", "title", "cells"),
    [
        (SEMESTER, "courses", "gta", ["yes", "no"]),
        (SEMESTER, "courses", "GTA", [1, 2]),
        (SEMESTER, "courses", "Assigned TA", ["Cy", "Di"]),
        (SEMESTER, "gtas", "min hours", ["some", "-"]),
        (SCHEDULE, "flights", "penalty", ["high", "low"]),
        (SCHEDULE, "aircraft", "check interval", ["A-check"]),
    ],
)
def test_a_column_about_something_else_is_ignored_with_a_note(tables, table, title, cells):
    instance = salsa.read(plus(tables, table, title, cells))
    (note,) = instance.problem.remarks(instance.data)
    assert f"the column '{title}' was ignored" in note


@pytest.mark.parametrize("table", ["targets", "strips", "bases"])
def test_a_stray_table_is_ignored_with_a_note(table, tmp_path):
    salsa.generate("tail", path=tmp_path / "week")
    (tmp_path / "week" / f"{table}.csv").write_text("name,goal\npunctuality,90\n")
    for source in (tmp_path / "week", plus(SCHEDULE, table, "name", ["punctuality"])):
        instance = salsa.read(source)
        assert instance.problem.name == "tail"
        assert any(f"the table '{table}' was ignored" in note for note in instance.problem.remarks(instance.data))


def test_words_for_nothing_are_empty_cells():
    semester = plus(plus(SEMESTER, "courses", "gta", ["Ana", "TBD"]), "gtas", "min_load", ["n/a", 1])
    semester = salsa.read(semester).data.semester
    assert [course.pinned for course in semester.courses.values()] == [("Ana",), ()]
    assert [gta.min_load for gta in semester.gtas.values()] == [0, 1]
    schedule = salsa.read(plus(SCHEDULE, "flights", "penalty", ["-", 5])).data.schedule
    assert [flight.penalty for flight in schedule.flights.values()] == [math.inf, 5]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (plus(SEMESTER, "courses", "gta", ["Anna", ""]), "not a known GTA"),
        (plus(SCHEDULE, "flights", "penalty", ["high", 5]), "not a number"),
        (plus(plus(SCHEDULE, "aircraft", "check_interval", [600]), "aircraft", "hours_since_check", ["TBD"]), "TBD"),
        (plus(SCHEDULE, "flights", "penalty", ["#REF!", ""]), "formula"),
        (plus(plus(SCHEDULE, "aircraft", "check_interval", [600]), "bases", "airport", ["JFK"]), "lacks duration"),
    ],
)
def test_a_slip_in_a_rule_is_still_refused(tables, cause):
    with pytest.raises(salsa.InputError, match=cause):
        salsa.read(tables)


def test_plans_are_still_read_and_written_through_files(tmp_path):
    path = tmp_path / "plan.csv"
    for files, data, plan in (
        (tail_files, salsa.read(SCHEDULE).data.schedule, {"F1": "N1", "F2": "N1"}),
        (gta_files, salsa.read(SEMESTER).data.semester, [("A", "Bo"), ("B", "Ana")]),
    ):
        files.write_plan(data, plan, path)
        assert files.read_plan(path, TableOptions()) == plan
        assert files.PLAN.name == "plan"
