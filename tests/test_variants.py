"""Each format, saved in each of the ways that people save it, gives what the clean file gives."""

import bz2
import csv
import gzip
import io
import lzma
import re
from datetime import UTC, datetime, timedelta, timezone

import pytest

import salsa
from tests.support.samples import TABLE_FORMATS, TEXT_FORMATS, content, read_sample, write_sample

ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")

OF_ANY_TEXT = {
    **{name: lambda text, name=name: text.encode(name) for name in ENCODINGS},
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 2),
    "no last line end": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n"),
    "trailing spaces": lambda text: text.replace("\n", " \n"),
    "DOS's last character": lambda text: text + "\x1a",
    "a code fence": lambda text: f"```text\n{text}```\n",
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}
OF_NUMBERS = {
    "tabs": lambda text: text.replace(" ", "\t"),
    "aligned": lambda text: re.sub(r"(?m)^| ", "   ", text),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
}
OF_DIMACS = {
    "a trailer": lambda text: text + "%\n0\n\n",
    "clauses over several lines": lambda text: re.sub(r"(?m)^(-?\d+) ", "\\1\n", text),
    "all clauses in one line": lambda text: text.replace(" 0\n", " 0 "),
    "late comments": lambda text: text.replace(" 0\n", " 0 c why\nc 1 2 0\n"),
    "no last 0": lambda text: text.removesuffix("0\n") + "\n",
}


def by_rows(change, delimiter=",", **dialect):
    def rewrite(text):
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter, **dialect).writerows(change(list(csv.reader(io.StringIO(text)))))
        return out.getvalue()

    return rewrite


def by_cells(change, delimiter=","):
    return by_rows(lambda rows: [rows[0], *([change(cell) for cell in row] for row in rows[1:])], delimiter)


def spelt(spell):
    return by_cells(lambda cell: spell(datetime.fromisoformat(cell)) if MOMENT.fullmatch(cell) else cell)


def with_comma(cell):
    return cell.replace(".", ",") if re.fullmatch(r"-?\d+\.\d+", cell) else cell


OF_TABLES = {
    "semicolons and decimal commas": by_cells(with_comma, ";"),
    "quoted decimal commas": by_cells(with_comma),
    "tabs": by_rows(list, "\t"),
    "Excel's Unicode text": lambda text: by_rows(list, "\t")(text).encode("utf-16"),
    "all quoted": by_rows(list, quoting=csv.QUOTE_ALL),
    "spaces around cells": by_rows(lambda rows: [[f" {cell} " for cell in row] for row in rows]),
    "headers in capitals": by_rows(lambda rows: [[title.upper() for title in rows[0]], *rows[1:]]),
    "headers as words": by_rows(lambda rows: [[title.replace("_", " ").title() for title in rows[0]], *rows[1:]]),
    "a title in a code page": lambda text: f"Été 2026, révisé\n\n{text}".encode("cp1252"),
    "a line for the separator": lambda text: "sep=;\n" + by_rows(list, ";")(text),
    "empty rows": by_rows(lambda rows: [each for row in rows for each in (row, [""] * len(row))]),
    "an unknown column": by_rows(lambda rows: [[*row, "remark"] for row in rows]),
    "an empty first column": by_rows(lambda rows: [["", *row] for row in rows]),
    **{
        pattern: spelt(lambda moment, pattern=pattern: moment.strftime(pattern))
        for pattern in ("%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%Y/%m/%d %H:%M", "%d %b %Y %H:%M", "%B %d, %Y %I:%M %p")
    },
    "serial dates": spelt(lambda moment: f"{(moment - datetime(1899, 12, 30)) / timedelta(days=1):.8f}"),
}


def saved(kind, folder, change):
    """The clean instance, and the same with the change in each of its files."""
    clean, changed = write_sample(kind, folder / "clean"), write_sample(kind, folder / "Ma copie (2) 旧")
    for file in changed.iterdir() if changed.is_dir() else [changed]:
        text = change(file.read_text())
        file.write_bytes(text if isinstance(text, bytes) else text.encode())
    return clean, changed


CASES = [
    *((kind, OF_ANY_TEXT, name) for kind in (*TEXT_FORMATS, *TABLE_FORMATS) for name in OF_ANY_TEXT),
    *((kind, OF_NUMBERS, name) for kind in ("term", "satellite", "chains", "sat", "plain tsp") for name in OF_NUMBERS),
    *((kind, OF_NUMBERS, name) for kind in ("vrplib", "solomon", "li lim") for name in OF_NUMBERS),
    *(("sat", OF_DIMACS, name) for name in OF_DIMACS),
    *((kind, OF_TABLES, name) for kind in TABLE_FORMATS for name in OF_TABLES),
]


@pytest.mark.parametrize(("kind", "ways", "name"), CASES, ids=[f"{kind}: {name}" for kind, _, name in CASES])
def test_a_variant_reads_like_the_clean_file(kind, ways, name, tmp_path):
    clean, changed = saved(kind, tmp_path, ways[name])
    assert content(read_sample(kind, changed)) == content(read_sample(kind, clean))


@pytest.mark.parametrize("kind", ["tail", "crew"])
@pytest.mark.parametrize(("pattern", "order"), [("%d/%m/%Y %H:%M", "dmy"), ("%m/%d/%Y %H:%M", "mdy")])
def test_an_ambiguous_date_names_its_option(kind, pattern, order, tmp_path):
    clean, changed = saved(kind, tmp_path, spelt(lambda moment: moment.strftime(pattern)))
    with pytest.raises(salsa.InputError, match=f"row 2, column .* --set dates={order}"):
        read_sample(kind, changed)
    assert content(read_sample(kind, changed, dates=order)) == content(read_sample(kind, clean))


@pytest.mark.parametrize("kind", ["tail", "crew"])
def test_offsets_may_differ_from_cell_to_cell(kind, tmp_path):
    def elsewhere(moment):
        return moment.replace(tzinfo=UTC).astimezone(timezone(timedelta(hours=moment.minute % 7 - 3))).isoformat()

    clean, changed = saved(kind, tmp_path, spelt(elsewhere))
    assert content(read_sample(kind, changed)) == content(read_sample(kind, clean, timezone="UTC"))


@pytest.mark.parametrize(("kind", "name"), [("tail", "F1"), ("gta", "G001"), ("crew", "E001")])
def test_an_identifier_keeps_its_zeros(kind, name, tmp_path):
    clean, changed = saved(kind, tmp_path, lambda text: text.replace(name, "007"))
    expected = repr(content(read_sample(kind, clean))).replace(repr(name), "'007'")
    assert repr(content(read_sample(kind, changed))) == expected


@pytest.mark.parametrize(
    ("kind", "table", "word"), [("tail", "flights", "HUB1"), ("gta", "courses", "ITA"), ("crew", "pairings", "B1")]
)
@pytest.mark.parametrize("slip", [str.lower, "{}.".format, lambda word: "".join(chr(ord(c) + 0xFEE0) for c in word)])
def test_a_label_that_is_spelt_in_two_ways_is_one_and_gets_a_note(kind, table, word, slip, tmp_path):
    clean, changed = saved(kind, tmp_path, str)
    (changed / f"{table}.csv").write_text(slip(word).join((clean / f"{table}.csv").read_text().rsplit(word, 1)))
    instance = read_sample(kind, changed)
    assert content(instance) == content(read_sample(kind, clean))
    (remark,) = salsa.solve("DFS()", instance, time_limit=0).notes
    assert remark.endswith(f"{slip(word)!r} was read as {word!r}")


@pytest.mark.parametrize("kind", TABLE_FORMATS)
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: [*rows, ["Total", "9"]], "a row of totals"),
        (lambda rows: [rows[0], ["", "", "min"], *rows[1:]], "a row of units"),
    ],
    ids=["totals", "units"],
)
def test_a_row_that_is_no_data_is_named(kind, change, cause, tmp_path):
    with pytest.raises(salsa.InputError, match=cause):
        read_sample(kind, saved(kind, tmp_path, by_rows(change))[1])


def test_a_type_may_be_spelt_otherwise_in_the_costs(tmp_path):
    clean, changed = saved("tail", tmp_path, lambda text: text.replace("F1,T1", "F1,t1"))
    assert content(read_sample("tail", changed)) == content(read_sample("tail", clean))


def test_text_after_a_fence_is_not_taken_for_data(tmp_path):
    with pytest.raises(salsa.InputError, match=":8: more text follows"):
        read_sample("roundrobin", saved("roundrobin", tmp_path, "```\n{}```\nCopy".format)[1])


def test_a_heading_marks_a_list_of_teams_but_a_table_is_no_such_list(tmp_path):
    (tmp_path / "teams").write_text("Team name\nLions\nBears\n")
    assert salsa.read(tmp_path / "teams").data.teams == ("Lions", "Bears")
    (tmp_path / "teams").write_text("Team,City\nLions,Leeds\nBears,Bern\n")
    with pytest.raises(salsa.InputError, match="does not begin like any known instance"):
        salsa.read(tmp_path / "teams")
