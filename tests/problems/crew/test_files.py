from datetime import datetime

import openpyxl
import pytest

import salsa
from salsa.lab.plot import plot_run
from salsa.problems.crew.rosters.generate import GeneratorOptions, generate

TABLES = {
    "crew": "crew,base,min_rest,max_credit,max_week_credit\n=Ann,OSL,600,900,700\n007,OSL,,,\n",
    "pairings": (
        "pairing,base,start,end,credit,requires\n"
        "P1,OSL,2026-03-01 06:00,2026-03-01 18:00,400,\n"
        "P2,OSL,2026-03-02 03:00,2026-03-02 12:00,200,\n"
        "P3,OSL,2026-03-08 05:59,2026-03-08 12:00,400,\n"
        "P4,OSL,2026-03-20 06:00,2026-03-20 12:00,600,ETOPS\n"
    ),
    "preassigned": "crew,start,end,credit\n007,2026-03-02 00:00,2026-03-04 00:00,\n",
    "costs": "crew,pairing,cost\n=Ann,P1,-100\n=Ann,P3,-300\n",
}
ORLIB = " 4 100\n 0 10\n 20 30\n 5 15\n 90 110\n 1 2 7\n 3 2 1\n 2 4 2\n 3 4 5\n"


def read(tmp_path, table="", old="", new=""):
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(text.replace(old, new) if name == table else text)
    return salsa.read(tmp_path)


def test_a_month_is_solved_written_and_drawn(tmp_path):
    instance = read(tmp_path)
    result = salsa.solve("junker", instance)
    assert (result.status, result.objective) == ("optimal", 9700)
    assert result.notes == ("P4 is open: =Ann and 007 lack ETOPS",)
    salsa.write_solution(tmp_path / "roster.csv", instance, result.solution)
    assert salsa.read_solution(tmp_path / "roster.csv", instance) == {"P1": "007", "P2": "=Ann", "P3": "=Ann", "P4": ""}
    plot_run(result, instance, tmp_path / "roster.svg")
    assert "(open)" in (tmp_path / "roster.svg").read_text()


@pytest.mark.parametrize(("offset", "title", "hour"), [("", "start", 6), ("+01:00", "start (UTC)", 5)])
def test_a_workbook_shows_the_rosters_and_reads_back(tmp_path, offset, title, hour):
    read(tmp_path)
    instance, plan = salsa.read(tmp_path, options={"timezone": offset or "none"}), {"P1": "=Ann", "P2": "", "P4": ""}
    salsa.write_solution(tmp_path / "roster.xlsx", instance, plan)
    assert salsa.read_solution(tmp_path / "roster.xlsx", instance) == plan
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "roster.xlsx")}
    assert sheets["duties"][0][2] == title
    assert sheets["duties"][1] == ("=Ann", "P1", datetime(2026, 3, 1, hour), datetime(2026, 3, 1, hour + 12), 400, -100)
    assert (sheets["totals"][1], sheets["totals"][-1][-1]) == (("=Ann", "OSL", 1, 400, 900, -100), 29900)
    assert [row[-1] for row in sheets["open"][1:]] == [
        "=Ann would get too little rest; 007 is preassigned at that time",
        "=Ann would exceed max_week_credit; 007 could still take it",
        "=Ann and 007 lack ETOPS",
    ]


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        ({"P1": "=Ann", "P2": "=Ann"}, "=Ann has P2 too soon after P1"),
        ({"P1": "=Ann", "P3": "=Ann"}, "a credit of 800 in the week from P1"),
        ({"P2": "007"}, "007 has P2 during the preassignment of 2026-03-02 00:00"),
        ({"P4": "007"}, "lacks ETOPS"),
        ({"P1": "Bo"}, "no crew member 'Bo'"),
    ],
)
def test_the_checker_names_the_rule(tmp_path, plan, fault):
    with pytest.raises(salsa.InvalidSolution, match=fault):
        salsa.check(read(tmp_path), plan)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("costs", "=Ann,P3", "Ann,P3", "costs.csv, row 3, column crew: 'Ann' is not a known crew member"),
        ("pairings", "P2,OSL", "P2,OLS", "row 3, column base: 'OLS' is not a known base.*did you mean OSL"),
        ("pairings", "02 12:00", "02 02:00", "row 3, column end: .* is not after the start"),
        ("preassigned", ",\n", ",\n007,2026-03-03 00:00,2026-03-05 00:00,\n", "row 3, .*'007' already has .* during"),
        ("preassigned", ",\n", ",\n=Ann,2026-03-03 00:00,2026-03-05 00:00,701\n", "'=Ann' already has a credit of 701"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, table, old, new, message):
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, table, old, new)


@pytest.mark.parametrize(
    ("crews", "status", "cost"), [(2, "infeasible", None), (3, "optimal", 1), (5, "infeasible", None)]
)
def test_an_or_library_file(tmp_path, crews, status, cost):
    (tmp_path / "csp.txt").write_text(ORLIB)
    instance = salsa.read(tmp_path / "csp.txt", options={"crews": crews})
    result = salsa.solve("auto", instance)
    assert (result.status, result.objective) == (status, cost)
    if cost:
        assert result.solution == {"1": "1", "3": "2", "2": "2", "4": "3"}
        plot_run(result, instance, tmp_path / "chains.png")
        (tmp_path / "plan.csv").write_text("pairing,crew\n1.0,1\n2E+00,2\n3,2\n4,3\n")
        assert salsa.read_solution(tmp_path / "plan.csv", instance) == result.solution


@pytest.mark.parametrize(
    ("text", "crews", "message"),
    [
        (ORLIB, 0, "add --set crews=K"),
        (ORLIB[:20], 2, "csp.txt:3: the file ends before task 3 of 4"),
        (ORLIB.replace("3 4 5", "3 5 5"), 2, "csp.txt:9: a task must be from 1 to 4"),
        (ORLIB.replace("3 4 5", "3 1 5"), 2, "csp.txt:9: task 1 starts before task 3 ends"),
        (ORLIB.replace("3 4 5", "3 4"), 2, "csp.txt:9: a succession needs 3 values"),
    ],
)
def test_a_fault_in_an_or_library_file(tmp_path, text, crews, message):
    (tmp_path / "csp.txt").write_text(text)
    with pytest.raises(salsa.InputError, match=message):
        salsa.read(tmp_path / "csp.txt", options={"crews": crews})


@pytest.mark.parametrize("name", ["month", "month.xlsx"])
def test_a_generated_month_reads_back(tmp_path, name):
    salsa.generate("crew", tmp_path / name, {"bases": 2}, seed=3)
    assert salsa.read(tmp_path / name).data.month == generate(GeneratorOptions(bases=2), 3)
