from pathlib import Path

import openpyxl
import pytest

import salsa
from salsa.lab.benching.best_known import best_known_values, read_entries
from salsa.lab.runs.instances import read_instances
from tests.support.moody import Moody


class TwoParts(Moody):
    def objective(self, data, score):
        return [score // 10, score % 10]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def values(given, *files, problem=Moody):
    for file in map(Path, files):
        file.parent.mkdir(exist_ok=True)
        file.write_text(str(file))
    if isinstance(given, str):
        Path("known.csv").write_text(given, encoding="utf-8")
        given = "known.csv"
    return best_known_values(given, read_instances(files, problem(), None))


@pytest.mark.parametrize(
    "text",
    [
        "set,file,best_known,lower_bound\ns,a.txt,1200.5,\ns,b.txt,-3,-4\ns,c.txt,,\n",
        "\ufeffResults of 2026\n\nName;BKS\r\nA;1.200,5\r\nB;-3\r\nC;n/a\r\n",
        "Optimum\tInstance\n1200.5\tdata\\a.txt.gz\n-3\t./b\n-3\tb\n9\tother\n",
    ],
)
def test_tables_as_people_save_them(text, caplog):
    with caplog.at_level("INFO", "salsa.lab.notes"):
        assert values(text, "a.txt", "b.txt", "c.txt") == {"a.txt": 1200.5, "b.txt": -3}
    assert "c.txt: there is no best-known value" in caplog.text


def test_a_workbook():
    book = openpyxl.Workbook()
    for row in (["Instance", "Best known"], ["a", 1.234], [17, "12|4.5"]):
        book.active.append(row)
    book.save("known.xlsx")
    assert [entry[:2] for entry in read_entries(Path("known.xlsx"))] == [("a", [1.234]), ("17", [12, 4.5])]


@pytest.mark.parametrize(
    ("given", "files", "expected"),
    [
        ({"big.a": 1, "big.d": 2}, ["big.d.cnf"], {"big.d.cnf": 2}),
        ({"big.a": 1, "t0": 2}, ["big.d", "t0.5"], {}),
        ({"x": 1, "x.txt": 2}, ["x.txt", "x.vrp"], {"x.txt": 2, "x.vrp": 1}),
        ({"p/x": 1, "q/x": 2}, ["q/x.txt"], {"x.txt": 2}),
        ({"p/x": 1}, ["p/x.txt", "q/x.txt"], {"p/x.txt": 1}),
        ({"x.txt": 0}, ["x"], {"x": 0}),
    ],
)
def test_each_instance_gets_its_own_value(given, files, expected):
    assert values(given, *files) == expected


def test_a_lexicographic_value():
    assert values("name;best\na;12 | 4,5\n", "a", problem=TwoParts) == {"a": [12, 4.5]}
    assert values({"a": (12, 4.5)}, "a", problem=TwoParts) == {"a": [12, 4.5]}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("instance,best\na.txt,1\nb,many\n", r"known.csv, row 3, column best: 'many' is not a number"),
        ("instance,best\n,1\n", r"row 2, column instance: the cell is empty"),
        ("instance,best\na.txt,1\na.txt,2\n", r"row 3: a.txt already has another value, from known.csv, row 2"),
        ("instance,best\na,1\n", r"row 2: 'a' fits both a.txt and a.vrp"),
        ("instance,best\na.txt,1|2\n", r"row 2: the value has 2 parts, but the objective of a.txt has 1"),
        ("instance,best\n", r"row 1: there is no row"),
        ("instance,time\na,1\n", r"row 1: the header lacks best_known.*; give the two columns the titles"),
        ("instance,bks,optimum\na,1,1\n", r"could each be the column best_known; give the two columns the titles"),
        ("instance\tbest\na\t1,234\n", r"row 2.*decimals or thousands; to leave no doubt"),
        ({"a": float("nan")}, r"best_known\['a'\]: nan is not a finite number"),
        ({"a": "12"}, "is not a finite number"),
    ],
)
def test_bad_values_are_refused_with_their_place(given, message):
    with pytest.raises(salsa.InputError, match=message) as refusal:
        values(given, "a.txt", "a.vrp")
    assert "--set" not in str(refusal.value)
