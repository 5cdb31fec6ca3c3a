"""Tables from Python in, and frames, plots and displays out."""

import csv
import io
import pickle
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import attrs
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

import salsa
from salsa import manual
from salsa.api.solutions import as_solution
from salsa.io.tables.cells import cell_text
from salsa.io.tables.frames import to_frame
from salsa.lab.runs.instances import read_instances
from salsa.plugin import Bar, draw_gantt
from salsa.plugin.discovery import load_problem
from salsa.plugin.tables import Book, Layout, TableOptions, read_table, write_table
from salsa.search.figure import draw_run
from tests.support.knapsack import Knapsack

EIGHT = datetime(2026, 3, 1, 8)
AIRCRAFT = [
    {"tail": 101, "type": "A320", "airport": "JFK", "turn": timedelta(minutes=45), "hourly_cost": 1.234},
    {"tail": 102, "type": "B737", "airport": "JFK", "turn": None, "hourly_cost": 900.0},
]
FLIGHTS = [
    {"flight": name, "from": origin, "to": to, "departure": leaves, "arrival": leaves + timedelta(hours=1)} | more
    for name, origin, to, leaves, more in [
        ("$a^$", "JFK", "BOS", EIGHT, {"types": ["A320", "B737"], "tail": 101}),
        ("=B1", "BOS", "JFK", EIGHT + timedelta(hours=3), {"types": None, "tail": None}),
    ]
]
TABLES = {"aircraft": AIRCRAFT, "flights": FLIGHTS}
PLAN = {"$a^$": "101", "=B1": "101"}
ITEMS = Layout("items", ("profit", "weight"))
PACKED = Layout("packed", ("item",), ("remark",))
KINDS = {
    "dicts": list,
    "columns": lambda rows: {title: [row[title] for row in rows] for title in rows[0]},
    "pandas": pd.DataFrame,
    "nullable": lambda rows: pd.DataFrame(rows).convert_dtypes(),
    "categories": lambda rows: pd.DataFrame(rows).astype({"tail": "category"}),
    "index": lambda rows: pd.DataFrame(rows).set_index(list(rows[0])[:2]),
    "polars": pl.DataFrame,
    "float32": lambda rows: pl.LazyFrame(rows).cast({pl.Float64: pl.Float32}),
}


class Packing(Knapsack):
    """A third party's plugin, which knows nothing of frames, and whose plans are lists of dicts."""

    options, layouts, solution_layout = TableOptions, (ITEMS,), PACKED

    def read(self, path, options):
        with Book(path, [ITEMS], options) as book:
            items = [(row.whole("profit"), row.whole("weight")) for row in book[ITEMS]]
        return *map(list, zip(*items, strict=True)), 4, 0

    def read_solution(self, data, path):
        with read_table(path, PACKED, TableOptions()) as table:
            return [{"number": row.whole("item")} for row in table]

    def write_solution(self, data, plan, path):
        write_table(path, PACKED.name, [PACKED.required, *([item["number"]] for item in plan)])

    def check(self, data, plan):
        return super().check(data, [item["number"] for item in plan])


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    monkeypatch.setattr("salsa.search.run.Run.compile", lambda *_: None)


@pytest.fixture
def result():
    return salsa.solve("feasible", TABLES)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_table_is_read_like_its_file(kind, tmp_path):
    (tmp_path / "aircraft.csv").write_text(
        "tail,type,airport,turn,hourly_cost\n101,A320,JFK,45,1.234\n102,B737,JFK,,900"
    )
    (tmp_path / "flights.csv").write_text(
        "flight,from,to,departure,arrival,types,tail\n"
        "$a^$,JFK,BOS,2026-03-01 08:00,2026-03-01 09:00,A320|B737,101\n=B1,BOS,JFK,2026-03-01 11:00,2026-03-01 12:00,,"
    )
    schedule = salsa.read({name: KINDS[kind](rows) for name, rows in TABLES.items()}).data.schedule
    assert (schedule, schedule.remarks) == (salsa.read(tmp_path).data.schedule, [])


@pytest.mark.parametrize("problem", ["tail", "gta", "crew"])
def test_a_generated_instance_is_read_from_frames(problem, tmp_path):
    salsa.generate(problem, tmp_path / "tables", load_problem(problem).tiny)
    tables = {file.name: pd.read_csv(file) for file in (tmp_path / "tables").iterdir()}
    results = [salsa.solve("LDS(1,0,0,100, backtracks=100)", given) for given in (tables, tmp_path / "tables")]
    assert results[0].solution == results[1].solution is not None
    salsa.write_solution(tmp_path / "plan.csv", results[1].instance, results[0])
    frame = results[0].frame("polars")
    rows = [frame.columns, *([cell_text(cell) for cell in row] for row in frame.rows())]
    assert rows == list(csv.reader((tmp_path / "plan.csv").read_text().splitlines()))
    assert salsa.check(results[1].instance, frame) == results[1].objective
    assert results[0].plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *((missing, "") for missing in (None, np.nan, pd.NA, pd.NaT, np.datetime64("NaT", "s"), Decimal("NaN"), [])),
        (np.float64(7), "7"),
        (2**60 + 1, str(2**60 + 1)),
        (Decimal("1.50"), "1.5"),
        (np.datetime64("2026-03-01T08:00", "ns"), "2026-03-01 08:00:00"),
        (date(2026, 3, 1), "2026-03-01"),
        (pd.Timestamp("2026-07-01 08:00", tz="Europe/Paris"), "2026-07-01 08:00:00+02:00"),
        (np.timedelta64(26, "h"), "1560 min"),
        (pd.Timedelta(seconds=90), "90 s"),
        (np.array([1.0, np.nan, 2.0]), "1|2"),
        ({"b", "a"}, "a|b"),
    ],
)
def test_a_value_becomes_a_cell(value, text):
    assert cell_text(value) == text


def test_a_number_is_never_taken_for_thousands():
    assert salsa.read(TABLES, options={"decimal": "comma"}).data.schedule.aircraft["101"].hourly_cost == 1.234


@pytest.mark.parametrize(
    ("flights", "message"),
    [
        ([FLIGHTS[0], FLIGHTS[1] | {"arrival": pd.NaT}], "^table flights, row 2, column arrival: the cell is empty$"),
        ([FLIGHTS[0] | {"tail": 7.0}], "^table flights, row 1, column tail: '7' is not a known tail"),
        ([FLIGHTS[0] | {"arrival": EIGHT.replace(tzinfo=UTC)}], "row 1, column arrival: .* only one has a UTC offset"),
        (pd.DataFrame(FLIGHTS).drop(columns="to"), "^table flights: the header lacks to"),
        (pd.DataFrame([[1, 2]], columns=["to", "to"]), "^table flights: the frame cannot be read"),
        (pl.LazyFrame(FLIGHTS).select("gate"), "^table flights: the frame cannot be read"),
        ({"flight": ["a"], "to": []}, "^table flights, column to: its length is 0, but that of flight is 1"),
        ([FLIGHTS[0], 3], "^table flights, row 2: expected a dict"),
        ("flights.csv", "^table flights: expected a data frame"),
    ],
)
def test_a_fault_is_named_with_its_place(flights, message):
    with pytest.raises(salsa.InputError, match=message):
        salsa.read(TABLES | {"flights": flights})


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, "is empty"),
        ({"aircraft": AIRCRAFT}, "^the tables: there is no table flights$"),
        ({"trips": FLIGHTS}, "^no known problem has the tables 'trips'"),
        (TABLES | {"Flights": FLIGHTS}, "name the same table"),
        ({"teams": {"team": ["A", "B", "A"]}}, "^table teams, row 3: the team 'A' is named twice"),
    ],
)
def test_a_wrong_set_of_tables_is_refused(tables, message):
    with pytest.raises(salsa.InputError, match=message):
        salsa.read(tables)


def test_notes_name_tables_and_are_escaped():
    aircraft = [row | {"<b>": 1} for row in AIRCRAFT]
    result = salsa.solve("feasible", {"aircraft": aircraft, "flights": FLIGHTS, "my/notes": []})
    assert result.notes == (
        "the tables: the table 'my_notes' was ignored",
        "table aircraft: the column '<b>' was ignored",
    )
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert repr(result).startswith("Result(problem='tail', status=") and len(repr(result)) < 120


def test_a_third_partys_plugin_needs_no_change():
    instance = salsa.read({"items": pl.DataFrame({"profit": [6, 5, 4], "weight": [4, 2, 2]})}, Packing())
    own = [{"number": 1}, {"number": 2}]
    assert as_solution(own, instance) is own
    assert as_solution([{"item": 1}, {"item": 2}], instance) == own
    assert salsa.check(instance, pd.DataFrame({"item": [0]})) == 6
    assert manual.layout_tables(instance.problem)[0].rows == [
        ("items", "required", "profit, weight", ""),
        ("packed", "the solution", "item", "remark"),
    ]


def test_a_result_or_a_table_stands_for_a_solution(result):
    rows = [{"flight": flight, "tail": int(tail)} for flight, tail in PLAN.items()]
    for given in (result, result.frame("pandas"), result.frame("polars").lazy(), rows, PLAN):
        assert as_solution(given, result.instance) == PLAN
        assert salsa.solve("feasible", TABLES, start=given).solution == PLAN
    assert as_solution([{"flight": "gone", "tail": None}], result.instance) == {"gone": ""}
    with pytest.raises(salsa.InputError, match=r"^table solution, row 3, column flight: .* twice; first in row 1"):
        salsa.check(result.instance, rows * 2)
    with pytest.raises(salsa.InputError, match="result is of the crew problem, but the instance is of the tail"):
        as_solution(attrs.evolve(result, problem="crew"), result.instance)
    with pytest.raises(salsa.InvalidSolution, match="status is unknown"):
        salsa.solve("feasible", TABLES, start=attrs.evolve(result, solution=None, status="unknown"))


@pytest.mark.parametrize("problem", ["sat", "csp", "satellite", "roundrobin"])
def test_any_problems_frame_reads_back(problem, tmp_path):
    salsa.generate(problem, tmp_path / "tiny", load_problem(problem).tiny, seed=1)
    result = salsa.solve("FIRST(DFS())", salsa.read(tmp_path / "tiny", problem))
    for library in ("pandas", "polars"):
        assert len(frame := result.frame(library)) > 0
        assert salsa.check(result.instance, frame) == result.objective
    assert len(result.plot().axes) == 1 + (result.objective is not None)


def test_a_frame_has_real_numbers_and_times():
    east = EIGHT.replace(tzinfo=timezone(timedelta(hours=2)))
    rows = [("name", "gain", "start"), ("007", 1, east), ("", 2.5, ""), ("x", "", EIGHT.replace(tzinfo=UTC))]
    assert to_frame(rows, "polars").rows() == [("007", 1, east), (None, 2.5, None), ("x", None, rows[3][2])]
    assert [dtype.kind for dtype in to_frame(rows, "pandas").dtypes[1:]] == ["f", "M"]
    exact = EIGHT.replace(microsecond=250_000, tzinfo=UTC)
    assert to_frame([["start"], ["2026-03-01T08:00:00.250Z"]], "polars").item() == exact


def test_a_pickled_result_leaves_its_instance(result):
    loaded = pickle.loads(pickle.dumps(result))
    assert (loaded, loaded.instance) == (result, None) and "instance" not in result.to_dict()
    assert loaded.frame(instance=result.instance).equals(result.frame())
    with pytest.raises(salsa.InputError, match=r"write result\.plot\(instance=instance\)"):
        loaded.plot()


def test_the_lab_tells_tables_from_named_instances():
    def names(given):
        return [each.name for each in read_instances(given, None, None)]

    columns = {name: KINDS["columns"](rows) for name, rows in TABLES.items()}
    assert names(TABLES) == names(columns) == ["tables"]
    assert names([TABLES, columns]) == ["tables", "tables (2)"]
    assert names({"flights": TABLES, "june": columns}) == ["flights", "june"]


def test_an_uncovered_flight_has_its_own_row(result):
    (axes,) = attrs.evolve(result, solution=PLAN | {"=B1": ""}).plot(search_chart=False).axes
    assert [label.get_text() for label in axes.get_yticklabels()] == ["101", "102", "(uncovered)"]
    assert [round(path.vertices[:4, 1].mean()) for path in axes.collections[0].get_paths()] == [0, 2]


def test_a_pairings_label_is_on_its_own_bar():
    crew = [{"crew": "Ann", "base": "A"}, {"crew": "Bo", "base": "B"}]
    pairings = [
        {"pairing": name, "base": base, "start": start, "end": start + timedelta(hours=5), "credit": 300}
        for name, base, start in [("late", "A", EIGHT + timedelta(days=2)), ("early", "B", EIGHT)]
    ]
    (axes,) = salsa.solve("DFS()", {"crew": crew, "pairings": pairings}).plot(search_chart=False).axes
    rows = [round(path.vertices[:4, 1].mean()) for path in axes.collections[0].get_paths()]
    names = [axes.get_yticklabels()[row].get_text() for row in rows]
    assert dict(zip(axes.artists[0].labels, names, strict=True)) == {"late": "Ann", "early": "Bo"}


def test_only_labels_that_fit_are_drawn():
    figure, bars = Figure(), [Bar(0, 0, 100, "$wide^$"), Bar(0, 50, 100, "beside"), Bar(1, 0, 0.1, "narrow")]
    draw_gantt(axes := figure.subplots(), ["$a^$", "b"], bars)
    figure.savefig(picture := io.StringIO(), format="svg")
    assert [bar.label in picture.getvalue() for bar in bars] == [True, True, False]
    first, second, _ = (path.vertices[:, 1] for path in axes.collections[0].get_paths())
    assert first.max() < second.min()


def test_no_frame_library_is_imported_without_a_frame():
    code = (
        f"import datetime, sys, salsa; day = salsa.read({TABLES!r});"
        f"salsa.check(day, {[{'flight': flight, 'tail': tail} for flight, tail in PLAN.items()]!r});"
        "print({'narwhals', 'pandas', 'polars', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_bars_have_a_repeated_number_without_its_day_and_the_time_axis_has_a_round_end():
    flight = {"flight": "F1", "from": "A", "to": "A"}
    flights = [flight | {"departure": f"2026-03-0{day} 08:00", "arrival": f"2026-03-0{day} 20:00"} for day in (1, 2)]
    days = salsa.read({"aircraft": [{"tail": "N1", "type": "T", "airport": "A"}], "flights": flights})
    result = salsa.solve("feasible", days)
    progress, drawing = draw_run(days, result.solution, title="", trace=[(1e-4, 1.0)], seconds=2e-4).axes
    assert progress.get_xlim() == (0, 0.001)
    assert list(drawing.artists[0].labels) == ["F1", "F1"]


def test_a_text_that_is_wider_than_its_column_is_wrapped(tmp_path):
    write_table(tmp_path / "open.xlsx", "open", [("why",), ("short",), ("too little rest; " * 5,)])
    sheet = openpyxl.load_workbook(tmp_path / "open.xlsx")["open"]
    assert [bool(cell.alignment.wrap_text) for cell in sheet["A"]] == [False, False, True]
