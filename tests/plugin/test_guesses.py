"""What tables leave open is settled, refused or noted, and never guessed in silence."""

import gzip
import re
import zipfile
from datetime import date, datetime, time, timedelta

import attrs
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import salsa
from salsa import InputError
from salsa.plugin.tables import Book, Layout, TableOptions, TableProblem
from salsa.problems.gta.meetings import spell

AIRCRAFT = "tail,type,airport,hourly_cost\nA1,a,X,100\nA2,b,X,900\n"
FLIGHTS = "flight,from,to,departure,arrival\n"
FLIGHT = FLIGHTS + "F1,X,X,2026-03-01 08:00,2026-03-01 09:00\n"
STAYS = "tail,airport,start,end\n"
PAIRINGS = "pairing,base,start,end,credit\nP1,X,2026-03-02 06:00,2026-03-02 22:00,600\n"
GTAS = {"gtas": "gta,capacity\nAna,20\nBo,20\nCy,20\n", "preferences": "gta,C1,C2\nAna,5,5\nBo,3,3\nCy,3,3\n"}


@pytest.fixture
def read(tmp_path):
    def read(options=None, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return salsa.read(tmp_path, options=options)

    return read


def notes(instance):
    """Without the folder."""
    return [re.sub(r"^[^:,]*[/\\]", "", note) for note in instance.problem.remarks(instance.data)]


def errors(read, *arguments, **tables):
    with pytest.raises(InputError) as caught:
        read(*arguments, **tables)
    return [re.sub(r"^[^:,]*[/\\]", "", line) for line in str(caught.value).split("\n")]


def flights_on(*days):
    return FLIGHTS + "".join(f"F{number},X,X,{day} 08:00,{day} 09:00\n" for number, day in enumerate(days))


def stay_on(day):
    return f"{STAYS}A1,X,{day} 06:00,{day} 18:00\n"


def test_the_year_comes_first_in_all_tables(read):
    flights = f"{FLIGHTS}F1,X,Y,26-03-01 08:00,26-03-01 09:00\nF2,Y,X,26-03-02 08:00,26-03-02 09:00\n"
    result = salsa.solve("DFS()", read(aircraft=AIRCRAFT, flights=flights, maintenance=stay_on("26-03-01")))
    assert (result.status, result.objective) == ("optimal", 1800)
    assert "'26-03-01' was read as 2026-03-01" in result.notes[0] and "--set dates=dmy" in result.notes[0]


@pytest.mark.parametrize(
    ("days", "day", "expected", "is_noted"),
    [
        (["01/03/2026"], "14/03/2026", date(2026, 3, 1), False),
        (["01/03/2026"], "03/14/2026", date(2026, 1, 3), False),
        (["01/03/26", "02/03/26"], "14/03/26", date(2026, 3, 1), False),
        (["26-03-01"], "2026-03-01", date(2026, 3, 1), True),
        (["26-03-01"], "2 Mar 2026", date(2026, 3, 1), True),
        (["25-12-31"], "26-01-01", date(2025, 12, 31), True),
        (["12-12-01"], "12-12-02", date(2012, 12, 1), True),
        (["26.03.01"], "26.03.02", date(2026, 3, 1), True),
        (["14/03/26"], "14/03/26", date(2026, 3, 14), True),
        (["1.3.2026"], "2/3/2026", date(2026, 3, 1), False),
    ],
)
def test_one_table_settles_the_dates_of_another(read, days, day, expected, is_noted):
    instance = read(aircraft=AIRCRAFT, flights=flights_on(*days), maintenance=stay_on(day))
    assert (instance.data.schedule.flights["F0"].begins.date(), bool(notes(instance))) == (expected, is_noted)


def test_tables_that_contradict_each_other_give_one_error(read):
    tables = {"flights": flights_on("13/03/2026", "01/03/2026"), "maintenance": stay_on("03/14/2026")}
    (error,) = errors(read, aircraft=AIRCRAFT, **tables)
    assert re.search(r"'13/03/2026' \(.*flights.csv, row 2\) and '03/14/2026' \(.*maintenance.csv, row 2\)", error)


def test_names_and_ignored_columns_do_not_contradict_the_dates(read):
    flights = "flight,from,to,departure,arrival,saved\n1-20-26,X,X,14/03/2026 08:00,14/03/2026 09:00,12/31/2025\n"
    assert read(aircraft=AIRCRAFT, flights=flights).data.schedule.flights["1-20-26"].begins == datetime(2026, 3, 14, 8)


def test_a_title_settles_the_dates_with_a_note(read):
    instance = read(aircraft=AIRCRAFT, flights="Saved on 25/02/2026\n" + flights_on("01/03/2026"))
    assert "'01/03/2026' was read as 2026-03-01" in notes(instance)[0]


def test_one_table_settles_the_decimal_mark_of_another(read):
    tables = {"aircraft": "tail;type;airport;hourly_cost\nA1;a;X;1.200\n", "flights": FLIGHT}
    instance = read(**tables, costs="flight;type;cost\nF1;a;0,5\n")
    assert instance.data.schedule.aircraft["A1"].hourly_cost == 1200
    assert "--set decimal=point" in notes(instance)[0]
    tables["aircraft"] += "A2;a;X;2.5\nA3;a;X;1.300\n"
    (error,) = errors(read, **tables)
    assert error.startswith("aircraft.csv, row 2, column hourly_cost: '1.200' could have decimals or thousands")


def test_a_time_that_is_skipped_or_repeated_needs_its_offset(read):
    flights = f"{FLIGHTS}F1,X,Y,2026-03-29 01:00,2026-03-29 02:30\nF2,Y,X,2026-10-25 02:30,2026-10-25 04:00\n"
    paris = {"timezone": "Europe/Paris"}
    skipped, repeated = errors(read, paris, aircraft=AIRCRAFT, flights=flights)
    assert "row 2, column arrival: '2026-03-29 02:30' does not exist in Europe/Paris" in skipped
    assert "row 3, column departure: '2026-10-25 02:30' occurs twice" in repeated
    assert repeated.endswith("add its UTC offset, as in 2026-10-25 02:30+02:00 or 2026-10-25 02:30+01:00")
    mended = flights.replace("29 02:30", "29 03:30").replace("25 02:30", "25 02:30+02:00")
    flown = read(paris, flights=mended).data.schedule.flights.values()
    assert [(each.end - each.start, (each.ends - each.begins).seconds / 60) for each in flown] == [(90, 90), (150, 150)]


def workbook(path, formats=(), epoch=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows:
            sheet.append(row)
    for name, cell, number_format in formats:
        book[name][cell].number_format = number_format
    book.save(path)
    return path


def with_cells(tmp_path, settings, **cells):
    """A workbook with these cells of its aircraft, and these settings for calculation, as XML."""
    aircraft = [["tail", "type", "airport", "hourly_cost", "remark", "turn"], *(["A", "a", "X", 5, 6, 40],) * 2]
    aircraft[2] = ["B", *aircraft[2][1:]]
    plain = workbook(
        tmp_path / "plain.xlsx", aircraft=[*aircraft, [None] * 4 + ["-"]][: 3 + ("E4" in cells)], flights=FLIGHT
    )
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as target:
        for name in source.namelist():
            text = re.sub("<calcPr[^>]*>", settings, source.read(name).decode())
            for cell, content in cells.items() if name.endswith("sheet1.xml") else ():
                text = re.sub(f'<c r="{cell}".*?</c>', f'<c r="{cell}"{content}</c>', text)
            target.writestr(name, text)
    return tmp_path / "book.xlsx"


LIBRARY, EXCEL = '<calcPr calcId="124519" fullCalcOnLoad="1"/>', '<calcPr calcId="191029"/>'


@pytest.mark.parametrize(
    ("settings", "cells", "places"),
    [
        (LIBRARY, {"D2": "><f>9000*1.1</f><v>0</v>"}, ["2, column hourly_cost"]),
        (LIBRARY, {"D2": "><f>9000*1.1</f><v>12</v>"}, ["2, column hourly_cost"]),
        (LIBRARY, {"B2": ' t="str"><f>"a"</f><v>b</v>'}, ["2, column type"]),
        (LIBRARY, {"F2": ' t="str"><f>1+1</f><v></v>'}, ["2, column turn"]),
        ("", {"F2": ' t="str"><f>1+1</f>'}, ["2, column turn"]),
        ("", {"F2": "><f>1+1</f><v/>"}, ["2, column turn"]),
        ('<calcPr calcMode="manual" calcOnSave="0"/>', {"D2": "><f>1+1</f><v>0</v>"}, ["2, column hourly_cost"]),
        (EXCEL, {"D2": ' t="e"><f>#REF!</f><v>#REF!</v>'}, ["2, column hourly_cost"]),
        (
            LIBRARY,
            {"D2": '><f t="shared" ref="D2:D3" si="0">E2</f><v>0</v>', "D3": '><f t="shared" si="0"/><v>0</v>'},
            ["2, column hourly_cost", "3, column hourly_cost"],
        ),
        (LIBRARY, {"E2": '><f t="array" ref="E2:F3">1</f><v>0</v>'}, ["2, column turn", "3, column turn"]),
        (LIBRARY, {"D1": "><f>H1</f><v>0</v>"}, ["1"]),
    ],
)
def test_a_formula_without_a_result_is_refused(tmp_path, settings, cells, places):
    found = errors(salsa.read, with_cells(tmp_path, settings, **cells))
    assert [re.search("sheet aircraft, row (.*?): .*formula without a result", line)[1] for line in found] == places


@pytest.mark.parametrize(
    "settings", [EXCEL, '<calcPr iterateCount="100" refMode="A1" iterate="false"/>', "<calcPr/>", ""]
)
def test_a_calculated_formula_is_read_even_if_it_gives_zero_or_nothing(tmp_path, settings):
    path = with_cells(tmp_path, settings, D2="><f>1-1</f><v>0</v>", F2=' t="str"><f>""</f><v></v>')
    aircraft = salsa.read(path).data.schedule.aircraft["A"]
    assert (aircraft.hourly_cost, aircraft.turn) == (0, 30)


def test_a_formula_in_an_ignored_column_does_no_harm(tmp_path):
    instance = salsa.read(with_cells(tmp_path, LIBRARY, E2="><f>1+1</f><v>0</v>", E4="><f>1+1</f><v>0</v>"))
    assert list(instance.data.schedule.aircraft) == ["A", "B"]
    assert notes(instance) == ["book.xlsx, sheet aircraft: the column 'remark' was ignored"]


def with_stay(tmp_path, start, end, **more):
    stays = [STAYS.strip().split(","), ["A1", "X", start, end]]
    return workbook(tmp_path / "book.xlsx", aircraft=AIRCRAFT, flights=FLIGHT, maintenance=stays, **more)


def test_a_date_without_a_time_is_the_same_in_a_workbook_and_in_csv(tmp_path, read):
    (in_csv,) = errors(read, aircraft=AIRCRAFT, flights=FLIGHT, maintenance=f"{STAYS}A1,X,2026-03-01,2026-03-01\n")
    (in_sheet,) = errors(salsa.read, with_stay(tmp_path, date(2026, 3, 1), date(2026, 3, 1)))
    assert in_csv.endswith("'2026-03-01' lacks a time of day, so the maintenance would take no time")
    assert in_sheet.partition("row")[2] == in_csv.partition("row")[2]
    folder = read(maintenance=f"{STAYS}A1,X,2026-03-02,2026-03-04\n")
    book = salsa.read(with_stay(tmp_path, date(2026, 3, 2), date(2026, 3, 4)))
    assert book.data.schedule == folder.data.schedule
    for instance in (book, folder):
        assert "column end: '2026-03-04' has no time of day; each such date was read as 00:00" in notes(instance)[-1]
    assert notes(salsa.read(with_stay(tmp_path, datetime(2026, 3, 2), datetime(2026, 3, 4)))) == []


@pytest.mark.parametrize(("epoch", "serial"), [(None, 46083.75), (CALENDAR_MAC_1904, 46083.75 - 1462)])
def test_both_date_systems(tmp_path, epoch, serial):
    path = with_stay(tmp_path, datetime(2026, 3, 2, 5, 59, 59, 998000), serial, epoch=epoch)
    (stay,) = salsa.read(path).data.schedule.maintenance
    assert (stay.begins, stay.ends) == (datetime(2026, 3, 2, 6), datetime(2026, 3, 2, 18))


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_cells_that_hold_times_and_durations(tmp_path, epoch):
    crew = [
        ["crew", "base", "min_rest", "max_credit", "max_week_credit"],
        ["Ann", "X", time(12), timedelta(hours=90, minutes=20), 1.25],
    ]
    path = workbook(tmp_path / "book.xlsx", [("crew", "E2", "[h]:mm")], epoch, crew=crew, pairings=PAIRINGS)
    ann = salsa.read(path).data.month.crew["Ann"]
    assert (ann.min_rest, ann.max_credit, ann.max_week_credit) == (720, 5420, 1800)


DURATIONS = {
    720: [
        "720",
        "12:00",
        "12:00:00",
        "12h",
        "12 H",
        "12 hours",
        "12hrs",
        "12:00 h",
        "PT12H",
        "0.5 d",
        "0 days 12:00:00",
    ],
    390: [
        "6h30",
        "6 h 30",
        "6h 30m",
        "6 hrs 30 mins",
        "390 min",
        "390m",
        "6.5 h",
        "6,5h",
        "6:30",
        "6 hours and 30 minutes",
    ],
    1560: ["26:00", "1d 2h", "1 day, 2:00:00"],
}


@pytest.mark.parametrize(("text", "minutes"), [(text, value) for value, texts in DURATIONS.items() for text in texts])
def test_durations_in_every_column(read, text, minutes):
    instance = read(
        crew=f"crew;base;min_rest;max_credit;max_week_credit\nAnn;X;{text};{text};{text}\n",
        pairings=PAIRINGS.replace("600", f'"{text}"'),
        preassigned=f"crew;start;end;credit\nAnn;2026-03-09 00:00;2026-03-10 00:00;{text}\n",
    )
    ann, pairing = instance.data.month.crew["Ann"], instance.data.month.pairings["P1"]
    assert {ann.min_rest, ann.max_credit, ann.max_week_credit, ann.preassigned[0].credit, pairing.credit} == {minutes}
    assert notes(instance) == []


@pytest.mark.parametrize(
    ("title", "text", "minutes", "note"),
    [
        ("turn", "0:45", 45, None),
        ("turn", "5 min", 5, None),
        ("turn", "0", 0, None),
        ("turn (min)", "45", 45, None),
        ("turn", "1", 1, "'1' was read as 1 minutes, which is very short"),
        ("turn", "1800", 1800, "very long"),
        ("turn", "30:00", 1800, "very long"),
        ("turn", "0.33h", 20, "was rounded to 20 minutes"),
        ("turn (h)", "0.75", 45, "was read as turn"),
        ("turnaround_hours", "1", 60, "was read as turn"),
    ],
)
def test_the_unit_of_a_turn(read, title, text, minutes, note):
    instance = read(aircraft=f"tail,type,airport,{title}\nA1,a,X,{text}\nA2,a,X,{text}\n", flights=FLIGHT)
    assert instance.data.schedule.aircraft["A2"].turn == minutes
    assert [note in each for each in notes(instance)] == [True] * bool(note)


@pytest.mark.parametrize("text", ["12:75", "-1h", "h", "1h 2h", "12 weeks", "1.5", "1.2.3h"])
def test_what_is_no_duration(read, text):
    (error,) = errors(read, crew=f"crew,base,min_rest\nAnn,X,{text}\n", pairings=PAIRINGS)
    assert error.startswith(f"crew.csv, row 2, column min_rest: '{text}' is not ")


def test_hours_that_are_read_as_minutes_get_a_note_in_each_column(read):
    instance = read(crew="crew,base,min_rest,max_credit\nAnn,X,12,90\n", pairings=PAIRINGS.replace("600", "11"))
    assert instance.data.month.crew["Ann"].min_rest == 12
    assert sorted(re.search(r"column (\w+: '\d+') was read as \d+ minutes", note)[1] for note in notes(instance)) == [
        "credit: '11'",
        "max_credit: '90'",
        "min_rest: '12'",
    ]


@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp1250", "Dvořák Němec Černý Kučera Růžička Beneš Novotný Doležal"),
        *(("cp1250", names) for names in ("Dvořák", "Jiří", "Kučera Novák", "Němec", "Kováč Ľuboš", "Horváth Szűcs")),
        *(("cp1250", names) for names in ("Wałęsa", "Kamiński", "Dąbrowski Wójcik", "Erdős", "Szőke Győző")),
        *(("cp1250", names) for names in ("Petrović", "Đurić Šimić", "Bălan Ştefan")),
        ("iso8859-2", "Dvořák Beneš Růžička"),
        *(("cp1254", names) for names in ("Y\u0131lmaz Öztürk", "Erdoğan", "Şahin", "Ayşe", "Iş\u0131ğ\u0131 İpek")),
        *(("cp1257", names) for names in ("Bērziņš Jānis", "Kalniņa Līga", "Šarūnas Žemaitė", "Kazlauskaitė", "Jānis")),
        *(("cp1252", names) for names in ("Hélène Søren", "Bjørn Åse Sæther", "Müller Weiß", "Muñoz Íñigo Peña")),
        *(("cp1252", names) for names in ("João Gonçalves Simões Inês", "Niccolò Cantù", "Guðrún Þórður Ýr", "Tõnu")),
        *(
            ("cp1252", names)
            for names in ("Zoë Anaïs Benoît Lefèvre Jérôme Châtelet", "Èric Núria", "Mª O\u2019Neil £5")
        ),
        ("cp1252", "Michèle Nuñez Jørgen Geneviève Mylène Ångström Lævik"),
        ("cp1251", "Иванов Петров Смирнова"),
    ],
)
def test_a_code_page_is_told_by_the_names_and_noted(read, code_page, names):
    crew = "crew,base\n" + "".join(f"{name},X\n" for name in names.split())
    instance = read(crew=crew.encode(code_page), pairings=PAIRINGS)
    assert list(instance.data.month.crew) == names.split()
    assert "--set encoding=" in notes(instance)[0]
    assert notes(read({"encoding": code_page})) == []


def test_am_or_pm_gets_a_note_for_each_guess(read):
    instance = read(courses="course,load,times\nC1,1,M 6:30-8:00\nC2,1,M 7:30-9:00\n", **GTAS)
    assert [note.partition(", here")[0] for note in notes(instance)] == [
        "courses.csv, row 2, column times: 'M 6:30-8:00' was read as M 18:30-20:00",
        "courses.csv, row 3, column times: 'M 7:30-9:00' was read as M 07:30-09:00",
    ]
    sure = "M 6:30-8pm|T 07:30-09:00|W 11:30-12:20|R 12:30-1:20|F 6:30-14:00|Sa 9:00-1:00"
    instance = read(courses=f"course,load,times\nC1,1,{sure}\nC2,1,\n")
    clean = "M 18:30-20:00|T 07:30-09:00|W 11:30-12:20|R 12:30-13:20|F 06:30-14:00|S 09:00-13:00"
    assert (spell(instance.data.semester.courses["C1"].times), notes(instance)) == (clean, [])


def courses_with(header):
    return f"{header}\nC1,MWF 09:30-10:20,10,2\nC2,MWF 09:30-10:20,10,1\n"


def test_synonyms_are_used_and_noted(read):
    result = salsa.solve("bt", read(courses=courses_with("Course,Days/Times,Load,TAs needed"), **GTAS))
    assert sorted(gta for _, gta in result.solution) == ["Ana", "Bo", "Cy"]
    assert [note.rpartition(": ")[2] for note in result.notes] == [
        "the column 'Days/Times' was read as times",
        "the column 'TAs needed' was read as staff",
    ]


@pytest.mark.parametrize(
    ("header", "columns", "staff", "remarks"),
    [
        ("course,times,load,Heads", "Heads=staff", 2, []),
        ("course,times,load,Heads", "heads = courses.staff", 2, []),
        ("course,times,load,Heads", "courses.Heads=staff", 2, []),
        ('Unit,times,load,"Heads, all"', "Heads, all=staff, Unit=course", 2, []),
        ("course,times,staff,load", "staff=load,load=staff", 2, []),
        ("course,times,load,Posts", "Posts=", 1, ["the column 'Posts' was ignored"]),
        ("course,times,load,Staff hours", "auto", 1, ["the column 'Staff hours' was ignored"]),
        ("course,Posts,load,staff", "auto", 2, ["the column 'Posts' was ignored"]),
        ("course,Posts,load,TAs needed", "auto", 1, ['columns="Posts=staff"', 'columns="TAs needed=staff"']),
        ("course,times,load,", "auto", 1, ["column 4, which has no title, was ignored"]),
    ],
)
def test_which_column_is_read(read, header, columns, staff, remarks):
    instance = read({"columns": columns}, courses=courses_with(header), **GTAS)
    assert instance.data.semester.courses["C1"].staff == staff
    assert all(remark in note for remark, note in zip(remarks, notes(instance), strict=True))


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("course,times,Size,staff", "auto", 'name another header with --set columns="HEADER=load"'),
        ("course,times,Hours,Workload", "auto", "'Hours' and 'Workload' could each be the column load"),
        ("course,Posts,load,x", "auto", "row 2, column Posts: 'MWF 09:30-10:20' is not a number"),
        ("course,times,load,Heads", "Head=staff", "'Head' is not a header of"),
        ("course,times,load,Heads", "Heads=stuff", "'stuff' is not a column; did you mean staff?"),
        ("course,times,load,Heads", "staff=Heads", "the header comes first, as in Heads=staff"),
        ("course,times,load,Heads", "Heads=course.staff", "'course' is not a table; did you mean courses?"),
        ("course,times,load,Heads", "Heads", "must be HEADER=COLUMN"),
    ],
)
def test_headers_that_stay_unclear(read, header, columns, message):
    assert message in errors(read, {"columns": columns}, courses=courses_with(header), **GTAS)[0]


def test_all_that_is_ignored_is_named(tmp_path, read):
    preferences = GTAS["preferences"].replace("\n", ",x\n")
    instance = read(courses=courses_with("course,times,load,room"), **GTAS | {"preferences": preferences}, rooms="a\n")
    assert [note.rpartition(": ")[2] for note in notes(instance)] == [
        "the table 'rooms' was ignored",
        "the column 'room' was ignored",
        "the column 'x' was ignored",
    ]
    path = workbook(tmp_path / "book.xlsx", aircraft=AIRCRAFT, flights=FLIGHT, Notes="a", Maintenence=STAYS)
    assert notes(salsa.read(path)) == [
        "book.xlsx: the table 'Notes' was ignored",
        "book.xlsx: the table 'Maintenence' was ignored; did you mean maintenance?",
    ]


@pytest.mark.parametrize("kind", ["tail", "gta", "crew"])
def test_a_generated_instance_needs_no_note(tmp_path, kind):
    salsa.generate(kind, tmp_path / "made", seed=1)
    assert notes(salsa.read(tmp_path / "made")) == []


def places(found):
    return [line.partition(":")[0].replace(".csv, row", "").replace(", column", "") for line in found]


def test_all_errors_of_a_schedule_come_at_once_and_none_follows_from_another(read):
    found = errors(
        read,
        aircraft="tail,type,airport,turn,hourly_cost\nA1,a,X,soon,much\nA2,,X,,\nTotal,,,,9\n",
        flights=(
            "flight,from,to,departure,arrival,types,tail\n"
            "F1,X,X,noon,2026-03-01 09:00Z,b,A1\n"
            "F2,,X,2026-03-01 09:00Z,2026-03-01 08:00Z,,A9\n"
            "F2,X,X,2026-03-01 09:00Z,2026-03-01 10:00Z,,\n"
            "F4,X,X,Sunday,1 March,2026,,,,x\n"
        ),
        maintenance=f"{STAYS}A1,X,?,2026-03-01 09:00Z\nA1,X,2026-03-01 06:00Z,2026-03-01 07:00Z\n",
        costs="flight,type,cost\nF3,b,1\nF1,a,x\n",
    )
    assert places(found) == [
        *("aircraft 2 turn", "aircraft 2 hourly_cost", "aircraft 3 type", "aircraft 4 type"),
        *(
            "flights 2 departure",
            "flights 3 from",
            "flights 3 arrival",
            "flights 3 tail",
            "flights 4 flight",
            "flights 5",
        ),
        *("maintenance 2 start", "costs 3 cost"),
    ]


def test_all_errors_of_a_semester(read):
    found = errors(
        read,
        courses="course,load,times\nC1,x,sometimes\n#REF!,1,\n",
        gtas="gta,capacity\nAna,-1\nBo,1\n",
        preferences="gta,C1,C2\nAna,9,1\nBob,0.5,1\n",
    )
    assert places(found) == [
        *("courses 2 load", "courses 2 times", "courses 3 course"),
        *("preferences 2 C1", "preferences 3 gta", "preferences 3 C1", "gtas 2 capacity"),
    ]


def test_all_errors_of_a_month(read):
    found = errors(
        read,
        crew="crew,base,max_credit\nAnn,X,lots\nBo,,\n",
        pairings=PAIRINGS + "P2,Y,?,2026-03-02 06:00,\n",
        preassigned="crew,start,end,credit\nAnn,2026-03-09 00:00,2026-03-10 00:00,300\nCy,2026-03-09 00:00,?,\n",
    )
    assert places(found) == [
        *("crew 2 max_credit", "crew 3 base", "pairings 3 start", "pairings 3 credit"),
        *("preassigned 3 crew", "preassigned 3 end"),
    ]


def test_all_headers_are_checked_at_once(read):
    found = errors(read, courses="course,x\n", gtas="who,capacity\n")
    assert places(found[:2]) == ["courses 1", "gtas 1"] and found[2].endswith("there is no file preferences.csv")


def test_a_table_without_rows_is_one_error(read):
    (error,) = errors(read, crew="crew,base\n", pairings=PAIRINGS + "P2,Y,2026-03-02 06:00,2026-03-02 22:00,600\n")
    assert "'X' is not a known base" in error


def test_errors_stop_at_twenty(read):
    found = errors(read, aircraft=AIRCRAFT, flights=flights_on(*["?"] * 50))
    assert (len(found), found[-1]) == (21, "there are more errors than these 20")


def test_a_solution_has_all_its_errors_and_other_headers(tmp_path, read):
    instance = read({"columns": "Who=solution.tail"}, aircraft=AIRCRAFT, flights=FLIGHT)
    (tmp_path / "plan.txt").write_text("Flight No,Who\nF1,A1\n")
    assert salsa.read_solution(tmp_path / "plan.txt", instance) == {"F1": "A1"}
    (tmp_path / "plan.txt").write_text("flight,tail\nF1,#N/A\nF1,A1\n,A2\n,A2\n")
    assert len(errors(salsa.read_solution, tmp_path / "plan.txt", instance)) == 4


def test_a_plugin_gets_notes_by_keeping_the_remarks(tmp_path):
    layout = Layout("jobs", ("job", "length"))
    (tmp_path / "jobs.csv").write_text("job,length,colour,size\nA,2,red,3\nB,x,red,y\n")
    book = Book(tmp_path, [layout], TableOptions())
    data = attrs.make_class("Data", ["remarks"])(book.remarks)
    first, second = book[layout]
    assert (first.minutes("length"), first.whole(3)) == (2, 3)
    ignored, unit = TableProblem.remarks(None, data)
    assert "'colour' was ignored" in ignored and "very short" in unit
    with pytest.raises(InputError, match="row 3, column length"):
        second.minutes("length")


def teams(tmp_path, content, **options):
    (tmp_path / "teams.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    instance = salsa.read(tmp_path / "teams.csv", "roundrobin", options)
    return instance.data.teams, notes(instance)


def test_the_header_of_a_table_of_teams_is_no_team(tmp_path):
    names = ("Lions", "Tigers", "Bears", "Wolves", "Eagles", "Sharks")
    text = "Team,Ground\n" + "".join(f"{name},{name} Park\n" for name in names)
    assert teams(tmp_path, text) == (names, ["teams.csv: the column 'Ground' was ignored"])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("No;Club;City\n1;Lions;Leeds\n2;Bears;Bern\n", {}),
        ("Spring league\n\nTeam name\tCoach\nLions\tAl\nBears\tBo\n", {}),
        ('"Team","Ground"\n"Lions","A, B"\n"Bears",""\n', {}),
        ("Team,Ground\nLions,\nBears,\n", {}),
        ("Ground,Who\nHill,Lions\nDale,Bears\n", {"columns": "Who=team"}),
        ("Club\nLions\nBears\n", {}),
        ("Spring league\nTeams:\nLions\nBears\n", {}),
        ("Teams 2026\nLions\nBears\n", {}),
    ],
)
def test_other_lists_of_teams(tmp_path, text, options):
    names, remarks = teams(tmp_path, text, **options)
    assert names == ("Lions", "Bears") and remarks


def test_names_with_commas_stay_whole(tmp_path):
    assert teams(tmp_path, "Leeds, A\nLeeds, B\nYork\n") == (("Leeds, A", "Leeds, B", "York"), [])
    assert "each whole line was read as a team" in teams(tmp_path, "Who,Where\nLions,Hill\nBears,Dale\n")[1][0]


def test_the_code_page_of_a_list_of_teams(tmp_path):
    content = "Plzeň\nPříbram\n".encode("cp1250")
    names, (note,) = teams(tmp_path, content)
    assert names == ("Plzeň", "Příbram") and "--set encoding=" in note
    assert teams(tmp_path, content, encoding="cp1252") == (("Plzeò", "Pøíbram"), [])


@pytest.mark.parametrize(("name", "opener"), [("plan.tsv", open), ("plan.TSV.gz", gzip.open)])
def test_a_tsv_file_has_tabs(read, tmp_path, name, opener):
    instance = read(aircraft=AIRCRAFT, flights=FLIGHT.replace("F1", '"F,1"'))
    salsa.write_solution(tmp_path / name, instance, {"F,1": "A1"})
    with opener(tmp_path / name, "rt") as file:
        assert file.read() == "flight\ttail\nF,1\tA1\n"
    assert salsa.read_solution(tmp_path / name, instance) == {"F,1": "A1"}


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.xlsm"])
def test_a_workbook_declares_the_type_that_its_name_says(read, tmp_path, name):
    instance = read(aircraft=AIRCRAFT, flights=FLIGHT)
    salsa.write_solution(tmp_path / name, instance, {"F1": "A1"})
    with zipfile.ZipFile(tmp_path / name) as archive:
        assert (b"sheet.macroEnabled.main" in archive.read("[Content_Types].xml")) == name.endswith("m")
    assert salsa.read_solution(tmp_path / name, instance) == {"F1": "A1"}


@pytest.mark.parametrize(
    ("day", "order"),
    [("010326", "dmy"), ("030126", "mdy"), ("260301", "ymd"), ("01 / 03 / 2026", "dmy"), ("1/3 2026", "dmy")],
)
def test_a_rare_spelling_of_a_date_is_not_taken_month_first(read, day, order):
    (error,) = errors(read, aircraft=AIRCRAFT, flights=flights_on(day))
    assert "--set dates=" in error
    assert read({"dates": order}).data.schedule.flights["F0"].begins == datetime(2026, 3, 1, 8)


@pytest.mark.parametrize("day", ["20260301", "2026.03.01", "2026/3/1", "01-Mar-26", "01MAR26", "Sun 1 March 2026"])
def test_a_date_that_shows_its_order_needs_no_option(read, day):
    for options in (None, {"dates": "dmy"}):
        instance = read(options, aircraft=AIRCRAFT, flights=flights_on(day))
        assert instance.data.schedule.flights["F0"].begins == datetime(2026, 3, 1, 8)


@pytest.mark.parametrize("title", ["Time", "Schedule"])
def test_a_synonym_is_used_and_its_errors_say_how_to_ignore_it(read, title):
    courses = f"course,load,{title}\nC1,5,{{}}\nC2,5,\n"
    instance = read(courses=courses.format("MW 09:30-10:20"), **GTAS)
    assert spell(instance.data.semester.courses["C1"].times) == "MW 09:30-10:20"
    (error,) = errors(read, courses=courses.format("Fall"))
    assert error.endswith(f'ignore it with --set columns="{title}="')
    assert not read({"columns": f"{title}="}).data.semester.courses["C1"].times


@pytest.mark.parametrize(("times", "count"), [("M 02:00-03:15", 1), ("Mon 0200-0315", 1), ("M 2:00-3:15am", 0)])
def test_a_class_at_night_gets_a_note(read, times, count):
    instance = read(courses=f"course,load,times\nC1,5,{times}\nC2,5,M 08:00-09:00\n", **GTAS)
    assert ["read as M 02:00-03:15" in note for note in notes(instance)] == [True] * count
