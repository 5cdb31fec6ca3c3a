import openpyxl
import pytest

import salsa
from salsa.lab.plot import plot_run
from salsa.problems.gta.generate import GeneratorOptions, generate
from salsa.problems.gta.meetings import parse_meetings, spell

TABLES = {
    "courses": "course,load,times,requires,staff\n=A1,0.5,TTh 2:00-3:15pm,,1\n007,0.5,R 15:00-16:00,ITA,2\n",
    "gtas": "gta,capacity,qualifications,busy\nAnn,1,ITA,\nBo,1,,\nCy,1,ITA,Thu 3:30-5pm\n",
    "preferences": "gta,e-mail,=A1,007\nAnn,a@example.org,5,2\nBo,,4,5\nCy,,,3\n",
}


def read(tmp_path, table="", old="", new=""):
    for name, text in TABLES.items():
        (tmp_path / f"{name}.csv").write_text(text.replace(old, new) if name == table else text)
    return salsa.read(tmp_path)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("TTh 2:00-3:15pm", "TR 14:00-15:15"),
        ("Mon/Wed 9.30-10.20", "MW 09:30-10:20"),
        ("MWF 11:30-12:20", "MWF 11:30-12:20"),
        ("MWF 12:30-1:20", "MWF 12:30-13:20"),
        ("TuTh 11-12:15 PM", "TR 11:00-12:15"),
        ("Tues & Thurs 9 a.m. to 1 p.m.", "TR 09:00-13:00"),
        ("Monday, Friday 2:00\u20133:00", "MF 14:00-15:00"),
        ("Mon-Thu 0800-0850", "MTWR 08:00-08:50"),
        ("M 06:00-06:50; Sa 7-9pm", "M 06:00-06:50|S 19:00-21:00"),
        ("MW 02:00-03:15 PM", "MW 14:00-15:15"),
        ("F 11:00 AM-01:00", "F 11:00-13:00"),
        ("SU 09:00-10:00", "SU 09:00-10:00"),
        ("FSu 9-10", "FU 09:00-10:00"),
        ("Tu 09:00-10:00", "T 09:00-10:00"),
        ("Tue to Thu 9-10", "TWR 09:00-10:00"),
        ("TBA", ""),
    ],
)
def test_meeting_times_as_people_type_them(typed, clean):
    assert spell(parse_meetings(typed)) == clean


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("preferences", ",007", ",070", r"preferences.csv, row 1, column 4: '070' is not a known course"),
        ("preferences", "Cy,,,3\n", "", r"gtas.csv, row 4, column gta: 'Cy' has no row in .*preferences.csv"),
        ("preferences", "4,5", "4,7", r"row 3, column 007: '7'"),
        ("preferences", "Bo,", "Bob,", r"row 3, column gta: 'Bob' .*did you mean Bo"),
        ("courses", "TTh 2:00-3:15pm", "after lunch", r"courses.csv, row 2, column times: 'after lunch'"),
        ("courses", "R 15:00-16:00", "R 15:00-14:00", r"row 3, column times: .* does not end after it starts"),
        ("courses", "TTh", "T-Th", r"row 2, column times: .* two days or three"),
        (
            "courses",
            "ITA,2\n",
            "ITA,2\nTotal,1.5,,,3\n",
            r"row 4, column course: 'Total' is no course; a row of totals",
        ),
        ("gtas", "Thu", "Xy", r"row 4, column busy: .* has no day 'xy'"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, table, old, new, message):
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, table, old, new)


def test_lists_as_people_type_them(tmp_path):
    ann = read(tmp_path, "gtas", "busy\nAnn,1,ITA,", 'enrolled\nAnn,1,"ita, lab","a1, 007"').data.semester.gtas["Ann"]
    assert (ann.qualifications, ann.enrolled) == ({"ITA", "lab"}, {"=A1", "007"})


def test_a_column_that_was_almost_read_is_noted(tmp_path):
    result = salsa.solve("bt", read(tmp_path, "courses", "times", "tims"))
    assert result.notes[0].endswith("courses.csv: the column 'tims' was ignored; did you mean times?")


def test_the_workbook_has_the_plan_the_reasons_and_the_loads(tmp_path):
    instance = read(tmp_path)
    result = salsa.solve("bt", instance)
    assert (result.status, result.objective) == ("optimal", [2, 2.828427])
    remark, reason = result.notes
    assert remark.endswith("preferences.csv: the column 'e-mail' was ignored")
    assert reason == "007 has 1 open: Ann has a post of it already; Bo lacks ITA; Cy is busy at that time"
    salsa.write_solution(tmp_path / "plan.xlsx", instance, result.solution)
    assert salsa.read_solution(tmp_path / "plan.xlsx", instance) == [("=A1", "Bo"), ("007", "Ann"), ("007", "")]
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert (book.sheetnames, book["plan"]["A2"].data_type) == (["plan", "rosters", "open", "loads"], "s")
    assert [cell.value for cell in book["loads"][2]] == ["Ann", 1, 0.5, "007"]
    assert list(book["loads"].values)[-1] == ("total", 3, 1, None)
    assert list(book["rosters"].values)[1:3] == [
        ("Ann", "007", "R 15:00-16:00", 0.5, 2),
        ("Ann", "total", None, 0.5, None),
    ]
    plot_run(result, instance, tmp_path / "plan.svg")
    assert "2 of 3 posts filled" in (tmp_path / "plan.svg").read_text()


@pytest.mark.parametrize("name", ["semester", "semester.xlsx"])
def test_a_generated_semester_reads_back(tmp_path, name):
    salsa.generate("gta", tmp_path / name, {"excess": 0.1}, seed=2)
    assert salsa.read(tmp_path / name).data.semester == generate(GeneratorOptions(excess=0.1), 2)


def test_the_notes_on_very_many_open_posts_are_cut_short(tmp_path):
    salsa.generate("gta", tmp_path / "semester", {"gtas": 80})
    instance = salsa.read(tmp_path / "semester")
    notes = instance.problem.notes(instance.data, [])
    assert (len(notes), notes[-1].startswith("more courses are open")) == (101, True)
