"""Tables as people save them."""

import csv
from contextlib import suppress
from datetime import UTC, datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salsa import InputError
from salsa.plugin.tables import Book, Layout, TableOptions, read_table, write_table

TRIPS = Layout("trips", ("name", "start"), ("hourly_cost",))
CLEAN = "name,start,hourly_cost\n007,2026-03-01 05:30,1234.5\nZoë Müller,2026-03-14 17:05,\n"
EXPECTED = [("007", datetime(2026, 3, 1, 5, 30), 1234.5), ("Zoë Müller", datetime(2026, 3, 14, 17, 5), 0)]


def rows_of(path, **options):
    table = Book(path, [TRIPS], TableOptions(**options))[TRIPS]
    return [(row.text("name"), row.moment("start"), row.real("hourly_cost", 0)) for row in table]


@pytest.fixture
def read(tmp_path):
    def read(content, name="trips.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return rows_of(tmp_path, **options)

    return read


def with_times(first, second):
    return CLEAN.replace("2026-03-01 05:30", first).replace("2026-03-14 17:05", second)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode().replace("ü".encode(), "ü".encode("cp1252")),
        CLEAN.replace("1234.5", "\uff11234.5"),
        CLEAN.replace("ë", "e\u0308"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";").replace("1234.5", "1.234,50 €"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("1234.5", ' "$1,234.50" '),
        CLEAN.replace("name,start,hourly_cost", " Name ,START,Hourly Cost (€)"),
        "Trips; March, 2026\n,,\n\n" + CLEAN.replace("\n", "\n,,\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", ",note\n").replace("Zoë", "name,start,hourly_cost,note\nZoë"),
        CLEAN.removesuffix(",\n"),
        with_times("01/03/2026 05:30", "14/03/2026 17:05"),
        with_times("3/1/26 5:30 AM", "3/14/26 5:05 PM"),
        with_times("01.03.2026 5.30", "14.3.2026 17:05:00"),
        with_times("2026/3/1 05:30", "2026-03-14T17:05:00"),
        with_times("1-Mar-26 05:30", '"March 14, 2026 5:05 pm"'),
        with_times("46082.2291666667", "14MAR2026 1705"),
    ],
)
def test_each_variant_reads_like_the_clean_file(content, read):
    assert read(content) == EXPECTED


@pytest.mark.parametrize("spelling", ["-20", "(20)", "20-", "\u221220", "-$20.00"])
def test_negative_numbers(spelling, read):
    assert read(CLEAN.replace("1234.5", spelling))[0][2] == -20


def test_file_names_may_differ_in_case_and_suffix(read, tmp_path):
    (tmp_path / "._Trips.tsv").write_bytes(b"\0\5")
    assert read(CLEAN.replace(",", "\t"), "Trips.TSV") == EXPECTED
    with pytest.raises(InputError, match="both hold the table trips"):
        read(CLEAN)


@pytest.mark.parametrize(
    ("name", "encoding", "is_evident"),
    [("Дмитрий Иванов", "cp1251", True), ("Łukasz Wałęsa", "cp1250", True), ("Dvořák", "cp1250", False)],
)
def test_other_code_pages(name, encoding, is_evident, read):
    content = CLEAN.replace("Zoë Müller", name).encode(encoding)
    assert read(content, encoding=encoding)[1][0] == name
    if is_evident:
        assert read(content)[1][0] == name


@pytest.mark.parametrize(
    "spelling", ["2026-03-01T04:30Z", "2026-03-01 05:30+01:00", "1.3.2026 05:30 UTC+1", "28 Feb 2026 23:30 -0500"]
)
def test_offsets(spelling, read):
    content = with_times(spelling, "2026-03-14 17:05")
    with pytest.raises(InputError, match=r"row 3, column start: .* --set timezone=UTC"):
        read(content)
    starts = [start for _, start, _ in read(content, timezone="-02:00")]
    assert starts == [datetime(2026, 3, 1, 4, 30, tzinfo=UTC), datetime(2026, 3, 14, 19, 5, tzinfo=UTC)]


def test_what_is_ambiguous_names_the_option_that_settles_it(read):
    dates = with_times("01/03/2026 05:30", "02/03/2026 24:00")
    with pytest.raises(InputError, match=r"trips.csv, row 2, column start: '01/03/2026 05:30' .* --set dates=dmy"):
        read(dates)
    assert [row[1] for row in read(dates, dates="mdy")] == [datetime(2026, 1, 3, 5, 30), datetime(2026, 2, 4)]
    numbers = CLEAN.replace(",", ";").replace("1234.5", "1.234")
    with pytest.raises(InputError, match="--set decimal=point"):
        read(numbers)
    assert [read(numbers, decimal=mark)[0][2] for mark in ("point", "comma")] == [1.234, 1234]
    assert read(numbers.replace(";\n", ";0,5\n"))[0][2] == 1234


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "row 1: it is empty"),
        (CLEAN.replace("start", "begin"), "row 1: the header lacks start; it has 'name', 'begin'"),
        (CLEAN.replace("hourly_cost", "Name"), "there are two columns name"),
        (CLEAN.replace(".", ","), "row 2: '5' lies beyond the last column"),
        (CLEAN.replace("007", '"007'), "row 2: a quotation mark"),
        (CLEAN.replace("1234.5", "#DIV/0!"), "row 2, column hourly_cost: '#DIV/0!' is a formula without a result"),
        (CLEAN.replace("1234.5", "1e999"), "is not between"),
        (with_times("05:30", "17:05"), "'05:30' lacks the day"),
        (with_times("2026-02-30 05:30", ""), "is not a date"),
        (with_times("2026-03-01 05:30 CST", ""), "with an offset"),
        (with_times("13/03/2026 05:30", "03/14/2026 05:30"), "day or the month first"),
        (CLEAN.replace("Zoë Müller", "臼高材付").encode("gbk"), "--set encoding="),
        (b"\x89PNG\0\0\xff", "not a text file"),
    ],
)
def test_bad_tables_are_refused_with_their_place(content, message, read):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)


def test_a_workbook_as_a_spreadsheet_saves_it(tmp_path):
    path, workbook = tmp_path / "book.xlsx", openpyxl.Workbook()
    sheet = workbook.create_sheet("Trips ")
    for row in (
        ["March"],
        [],
        [None, "Name", "Start", "hourly cost"],
        [None, 7, *EXPECTED[0][1:]],
        [None, *EXPECTED[1][:2]],
    ):
        sheet.append(row)
    sheet["B4"].number_format, sheet["G4"] = "000", "a note"
    workbook.save(path)
    assert rows_of(path) == EXPECTED
    sheet["D4"], sheet["D5"] = 1.234, "=1+1"
    workbook.save(path)
    with pytest.raises(InputError, match=r"sheet Trips , row 5, column hourly_cost: .* formula without a result"):
        rows_of(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        rows_of(path)


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_text_stays_text_and_reads_back(name, tmp_path):
    texts = [
        "=1+1",
        "+a",
        "-a",
        "-1",
        "@x",
        "'=1",
        "'tis",
        "007",
        'a "b", c',
        '"a" ,',
        "two\nlines",
        "1e3",
        "Zoë",
        "name",
    ]
    write_table(tmp_path / name, "trips", [TRIPS.required, *((text, "x") for text in texts)])
    assert [row.text("name") for row in read_table(tmp_path / name, TRIPS, TableOptions())] == texts
    if name.endswith(".csv"):
        with (tmp_path / name).open(encoding="utf-8-sig") as file:
            assert [row[0] for row in csv.reader(file) if row[0][0] in "=+-@"] == ["-1"]
    else:
        assert {cell.data_type for cell in openpyxl.load_workbook(tmp_path / name).active["A"]} == {"s"}


@settings(max_examples=300)
@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.text('0123456789,;.:/-+ "\n\0eTZ€', max_size=12))
def test_damage_gives_nothing_but_an_input_error(tmp_path_factory, position, length, insert):
    folder = tmp_path_factory.getbasetemp()
    (folder / "trips.csv").write_text(CLEAN[:position] + insert + CLEAN[position + length :], encoding="utf-8")
    with suppress(InputError):
        assert all(isinstance(start, datetime) for _, start, _ in rows_of(folder))
