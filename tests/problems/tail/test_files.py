import pickle
import subprocess
import sys

import pytest

import salsa
from salsa import InputError, InvalidSolution

TABLES = {
    "aircraft": "tail,type,airport,turn,hourly_cost\nF-1,A320,ORY,,1200\nF-2,A321,ORY,45,1800\n",
    "flights": (
        "flight,from,to,departure,arrival,types,tail,after\n"
        "007,ORY,NCE,2026-03-01 05:30,2026-03-01 07:00,A320|A321,,\n"
        "008,NCE,AJA,2026-03-01 07:05,2026-03-01 07:35,,,007\n"
        "=1+1,AJA,ORY,2026-03-01 08:05,2026-03-01 10:05,,,\n"
        "010,ORY,TLS,2026-03-01 12:00,2026-03-01 13:00,A321,F-2,\n"
    ),
    "maintenance": "tail,airport,start,end\nF-1,ORY,2026-03-01 10:05,2026-03-01 15:00\n",
    "costs": "flight,type,cost\n007,A320,-0.5\n",
}
PLAN = {"007": "F-1", "008": "F-1", "=1+1": "F-1", "010": "F-2"}


def write(folder, table="", old="", new=""):
    for name, text in TABLES.items():
        assert name != table or old in text
        (folder / f"{name}.csv").write_text(text.replace(old, new) if name == table else text)
    return folder


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_is_found_written_and_read_back(name, tmp_path):
    instance = salsa.read(write(tmp_path))
    result = salsa.solve("auto", instance)
    assert (result.status, result.objective, result.solution) == ("optimal", 4 * 1200 + 1800 - 0.5, PLAN)
    salsa.write_solution(tmp_path / name, instance, result.solution)
    assert salsa.read_solution(tmp_path / name, instance) == PLAN
    assert pickle.loads(pickle.dumps(instance)).data == instance.data


def test_a_generated_workbook_equals_the_folder(tmp_path):
    for name in ("folder", "book.xlsx"):
        salsa.generate("tail", tmp_path / name, {"maintenance": 0.5, "through": 0.2}, seed=4)
    assert salsa.read(tmp_path / "folder").data == salsa.read(tmp_path / "book.xlsx").data
    with pytest.raises(InputError, match="not empty"):
        salsa.generate("tail", tmp_path / "folder")


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("flights", ",F-2,", ",F2,", "flights.csv, row 5, column tail: 'F2' is not a known tail; did you mean F-2?"),
        ("flights", "A320|A321", "A320|A312", "row 2, column types: 'A312' is not a known type of aircraft"),
        (
            "flights",
            "010,ORY,TLS,2026-03-01 12:00",
            "008,ORY,TLS,2026-03-01 07:05",
            "'008' is there twice; first in row 3",
        ),
        ("flights", "01 13:00", "01 11:00", "row 5, column arrival: '2026-03-01 11:00' is before the departure"),
        ("flights", ",007\n", ",7\n", "row 3, column after: '7' is not a known flight"),
        ("flights", "ORY,NCE", ",NCE", "row 2, column from: the cell is empty"),
        ("aircraft", "F-2", "F-1", "aircraft.csv, row 3, column tail: 'F-1' is there twice"),
        ("aircraft", "45", "-5", "row 3, column turn: '-5' is not between 0 and"),
        ("aircraft", "1800", "nan", "row 3, column hourly_cost: 'nan' is not a number"),
        ("maintenance", "F-1", "F-3", "maintenance.csv, row 2, column tail: 'F-3' is not a known tail"),
        ("maintenance", "15:00", "09:00", "row 2, column end: '2026-03-01 09:00' is before the start"),
        (
            "maintenance",
            "15:00\n",
            "15:00\nF-1,ORY,2026-03-01 14:00,2026-03-01 16:00\n",
            "row 3, column start: '2026-03-01 14:00' overlaps the maintenance of F-1 in row 2",
        ),
        ("costs", "A320", "B737", "costs.csv, row 2, column type: 'B737' is not a known type"),
        ("costs", "5\n", "5\n007,A320,1\n", "row 3, column flight: '007' already has a cost for the type A320"),
    ],
)
def test_bad_input_names_file_row_column_and_value(table, old, new, message, tmp_path):
    with pytest.raises(InputError) as caught:
        salsa.read(write(tmp_path, table, old, new))
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"010": ""}, "flight 010 at 12:00 on 2026-03-01 has no aircraft"),
        ({"011": "F-1"}, "there is no flight '011'"),
        ({"010": "F-3"}, "unknown tail"),
        ({"010": "F-1"}, "does not allow F-1"),
        ({"007": "F-2"}, "F-1 is at ORY, but must be at NCE for flight 008"),
        (dict.fromkeys(PLAN, "F-2"), "F-2 is ready 15 min too late for flight =1\\+1"),
    ],
)
def test_the_checker_names_the_broken_rule(changes, message, tmp_path):
    with pytest.raises(InvalidSolution, match=message):
        salsa.check(salsa.read(write(tmp_path)), PLAN | changes)


def test_the_command_protects_the_tables_and_shows_the_reason(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "salsa", "run", "feasible", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    write(tmp_path, "aircraft", "A321,ORY", "A321,CDG")
    refused = run(tmp_path, "--out", tmp_path / "flights.csv")
    assert (refused.returncode, "would overwrite the instance" in refused.stderr) == (2, True)
    assert "expected a folder" in run(tmp_path / "flights.csv").stderr
    done = run(tmp_path)
    assert (done.returncode, "reason     F-2 cannot be at ORY for flight 010" in done.stdout) == (0, True)
