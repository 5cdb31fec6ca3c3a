import csv
import shutil
from pathlib import Path

import attrs
import openpyxl
import pytest

import salsa
from salsa.io.remarks import overhearing
from salsa.problems.gta.files import write_semester
from salsa.problems.gta.meetings import spell

CASES = Path(__file__).parents[2] / "cases"
COURSES = "course,load\nCS 101,10\nCS 101 Lab,5\nCS 201,10\n"
EXPECTED = {"Ana Ruiz": (20, {"CS 101": 2, "CS 201": 5}), "Bo Chen": (10, {"CS 101": 4, "CS 101 Lab": 1})}
GOOGLE = (
    "Timestamp,Your name,Hours per week,Rate [CS 101],Rate [CS 101 Lab],Rate [CS 201],Taken before? [CS 101],Year\n"
    "2026/11/05 9:00:00 AM EST,Ana Ruiz,20 hours,2,,5 - Love it,Yes,1\n"
    "2026/11/03 9:00:00 PM EST,Bo Chen,10,4,1 - Rather not,,No,2\n"
    "2026/11/02 9:00:00 AM EST,ana ruiz,10,3,3,3,Yes,1\n"
)
MICROSOFT = (
    "ID,Start time,Completion time,Email,Name,What is your name?,How many hours can you work?,"
    "CS 101: Intro,Rate each course.CS 101 Lab,CS 201 Data Structures\n"
    "1,11/2/26 9:00,11/2/26 9:05,anonymous,,Ana Ruiz,10,3,3,3\n"
    "2,11/3/26 9:00,11/3/26 9:05,anonymous,,Bo Chen,10,Good (4),1,\n"
    "3,11/5/26 9:00,11/5/26 9:05,anonymous,,Ana Ruiz,20,2,,5\n"
)
QUALTRICS = (
    "StartDate,EndDate,Status,Finished,RecipientLastName,DistributionChannel,Q1,Q2,Q3,Q4_1,Q4_2,Q4_3\n"
    "Start Date,End Date,Response Type,Finished,Recipient Last Name,Distribution Channel,First name,Last name,"
    "Weekly capacity,Rate from 1 to 5. - CS 101,Rate from 1 to 5. - CS 101 Lab,Rate from 1 to 5. - CS 201\n"
    '"{""ImportId"":""startDate""}","{""ImportId"":""endDate""}",,,,,,,,,,\n'
    "2026-11-01 09:00:00,2026-11-01 09:05:00,1,1,,preview,Test,Test,1,1,1,1\n"
    "2026-11-02 09:00:00,2026-11-02 09:05:00,0,1,,anonymous,Ana,Ruiz,20,2,,5\n"
    "2026-11-03 09:00:00,2026-11-03 09:05:00,0,1,,anonymous,Bo,Chen,10,4,1,\n"
    "2026-11-04 09:00:00,2026-11-04 09:05:00,0,0,,anonymous,Bo,Chen,,,,\n"
)


def read(folder, form, options=None, name="export", **tables):
    for table, text in {"courses": COURSES, name: form, **tables}.items():
        (folder / f"{table}.csv").write_text(text)
    return salsa.read(folder, options=options or {}).data.semester


def answers(semester):
    return {name: (gta.capacity, gta.preferences) for name, gta in semester.gtas.items()}


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append([int(cell) if cell.isdecimal() else cell for cell in row])
    book.save(path)


def test_the_case_of_a_form_gives_a_plan_and_reports_each_guess(tmp_path):
    folder = shutil.copytree(CASES / "gta-form", tmp_path / "semester")
    instance = salsa.read(folder)
    result = salsa.solve("bt", instance)
    assert (result.status, result.objective[0]) == ("optimal", 8)
    assert instance.data.semester.gtas["Ana Ruiz"].preferences["CS 340"] == 2
    for guess in (
        "was read as the GTAs and their preferences",
        "'Your name' was read as gta",
        "'Hours per week' was read as capacity",
        "'Rate each course [CS 101]' was read as the preferences for CS 101, and 5 more",
        "'5 - Love it' as 5 and '1 - Rather not' as 1",
        "row 8: this answer of Ana Ruiz is the latest, and replaces that in row 2",
        "'Email Address' and 'Anything else?' were ignored",
    ):
        assert sum(guess in note for note in result.notes) == 1, guess
    heard = []
    for name in ("plan.csv", "handout.xlsx"):
        salsa.write_solution(folder / name, instance, result.solution)
        with overhearing(heard.append):
            assert salsa.read_solution(folder / name, instance) == result.solution
    assert (heard, salsa.read(folder).data.semester) == ([], instance.data.semester)
    assert set(instance.problem.sources(folder)) >= set(folder.glob("TA *"))


@pytest.mark.parametrize("form", [GOOGLE, MICROSOFT, QUALTRICS], ids=["google", "microsoft", "qualtrics"])
def test_an_export_is_read_as_a_file_a_workbook_or_a_sheet(form, tmp_path):
    assert answers(read(tmp_path, form)) == EXPECTED
    (tmp_path / "export.csv").unlink()
    save_workbook(tmp_path / "TA survey (1-3).xlsx", Sheet1=form)
    assert answers(salsa.read(tmp_path).data.semester) == EXPECTED
    save_workbook(tmp_path / "book.xlsx", courses=COURSES, **{"Form Responses 1": form})
    assert answers(salsa.read(tmp_path / "book.xlsx").data.semester) == EXPECTED


@pytest.mark.parametrize("name", ["export", "preferences"])
def test_a_table_of_gtas_comes_before_the_form(name, tmp_path):
    semester = read(tmp_path, GOOGLE, name=name, gtas="gta,capacity\nAna Ruiz,5\nBo Chen,10\n")
    assert answers(semester) == EXPECTED | {"Ana Ruiz": (5, EXPECTED["Ana Ruiz"][1])}


def test_all_that_is_unclear_comes_in_one_message_and_options_settle_it(tmp_path):
    form = "Timestamp,Who,Effort,Rate [CS 101],Rate [CS 999]\n9:00,Ana,20,Yes please,3\n9:10,Bo,10,No,4\n"
    with pytest.raises(salsa.InputError) as caught:
        read(tmp_path, form)
    for doubt in ("lacks gta", "lacks capacity", "'CS 999' is not a known course"):
        assert doubt in str(caught.value)
    assert 'answers="Yes please=N,No=N"' in str(caught.value)
    options = {"columns": "Who=gta,Effort=capacity,Rate [CS 999]=", "answers": "Yes please=5,no=0"}
    semester = read(tmp_path, form, options)
    assert answers(semester) == {"Ana": (20, {"CS 101": 5}), "Bo": (10, {})}
    assert any("no column for CS 101 Lab, CS 201" in note for note in semester.remarks)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("20 hours", "10-20 hours", "row 2, column Hours per week: '10-20 hours' is not a number"),
        ("5 - Love it", "1st choice", "'1st choice' is not a number"),
        ("5 - Love it", "7 - Love it", "is neither from 1 to 5"),
        ("Bo Chen", "", "row 3, column Your name: the cell is empty"),
        ("Year", "Max hours", "could each be the column capacity"),
    ],
)
def test_a_doubtful_answer_is_refused(old, new, message, tmp_path):
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, GOOGLE.replace(old, new))


def test_two_exports_are_not_chosen_between(tmp_path):
    with pytest.raises(salsa.InputError, match="'export' and 'older' could each hold the preferences"):
        read(tmp_path, GOOGLE, older=GOOGLE)


@pytest.mark.parametrize(("dates", "level", "note"), [("auto", 2, "stands last"), ("dmy", 1, "is the latest")])
def test_an_order_of_day_and_month_that_matters_is_reported(dates, level, note, tmp_path):
    form = "Timestamp,Name,Hours,CS 101\n1/3/2026 9:00,Ana,20,1\n2/1/2026 9:00,Ana,20,2\n"
    semester = read(tmp_path, form, {"dates": dates})
    assert semester.gtas["Ana"].preferences == {"CS 101": level}
    assert any(note in remark for remark in semester.remarks)


def test_pins_and_least_loads_are_read_and_written(tmp_path):
    semester = salsa.read(CASES / "gta-pin-minload").data.semester
    assert {name: course.pinned for name, course in semester.courses.items() if course.pinned} == {
        "CS 310": ("Ed Novak",)
    }
    assert {gta.min_load for gta in semester.gtas.values()} == {10}
    semester.courses["CS 101"] = attrs.evolve(semester.courses["CS 101"], pinned=("Bo Chen", "Ana Ruiz"))
    write_semester(semester, tmp_path / "copy")
    assert salsa.read(tmp_path / "copy").data.semester == semester


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        ("Bo Chan", "courses.csv, row 2, column gta: 'Bo Chan' is not a known GTA; did you mean Bo Chen"),
        ("Bo Chen|Ana Ruiz", "row 2, column gta: .* pins 2 GTAs, but CS 101 has 1 post"),
        ("Bo Chen; Ana Ruiz", "pins 2 GTAs"),
    ],
)
def test_a_bad_pin_has_its_place(pins, message, tmp_path):
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, GOOGLE, courses=f"course,load,gta\nCS 101,10,{pins}\nCS 101 Lab,5,\nCS 201,10,\n")


def test_days_and_times_may_stand_apart(tmp_path):
    courses = "course,load,Days,Time\nCS 101,10,MWF,10:30-11:20\nCS 101 Lab,5,TBA,TBA\nCS 201,10,TTh,2:00-3:15pm\n"
    times = [spell(course.times) for course in read(tmp_path, GOOGLE, courses=courses).courses.values()]
    assert times == ["MWF 10:30-11:20", "", "TR 14:00-15:15"]


def test_the_pin_and_the_least_loads_of_the_case_hold():
    plan = salsa.solve("auto", CASES / "gta-pin-minload").solution
    assert ("CS 310", "Ed Novak") in plan
    assert len({gta for _, gta in plan} - {""}) == 6
