"""Files beyond each limit. Most are small on disk, and would be huge in memory."""

import bz2
import gzip
import lzma
import os
import resource
import subprocess
import sys
import zipfile
from functools import partial

import openpyxl

MB = 2**20
CAP_MEGABYTES = 1200
XML = b'<instance format="XCSP3" type="CSP"><variables>'
AIRCRAFT = b"tail,type,airport\nA,T,X\n"
SHEET = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'


def run_capped(words):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (CAP_MEGABYTES * MB, CAP_MEGABYTES * MB))

    # Each of OpenBLAS's threads reserves address space, and their number depends on the machine.
    command, environment = [sys.executable, "-m", "salsa", *map(str, words)], os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(command, capture_output=True, text=True, check=False, preexec_fn=cap, env=environment)


def packed(start, filler, megabytes, end=b"", pack=gzip.compress):
    """Archives may be joined, so a megabyte is packed just once."""
    return pack(start) + pack(filler * (MB // len(filler))) * megabytes + pack(end)


def instance(*content, **how):
    def write(folder):
        (folder / "instance").write_bytes(packed(*content, **how))
        return "run", "auto", folder / "instance"

    return write


def term(folder):
    (folder / "term").write_bytes(packed(b"DFS()", b" ", 4000))
    return "fmt", folder / "term"


def flights(*content):
    def write(folder):
        (folder / "aircraft.csv").write_bytes(AIRCRAFT)
        (folder / "flights.csv").write_bytes(packed(b"flight,from,to,departure,arrival\n", *content))
        return "run", "auto", folder

    return write


def workbook(part, start, filler, megabytes, folder):
    book = openpyxl.Workbook()
    book.active.title = "aircraft"
    book.save(folder / "small.xlsx")
    packing = zipfile.ZipFile(folder / "book.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with zipfile.ZipFile(folder / "small.xlsx") as small, packing as large:
        for name in set(small.namelist()) - {part}:
            large.writestr(name, small.read(name))
        with large.open(part, "w") as content:
            content.write(start)
            for _ in range(megabytes):
                content.write(filler * (MB // len(filler)))
            content.write(b"</sheetData></worksheet>")
    return "run", "auto", folder / "book.xlsx"


def sheet(start, filler, megabytes):
    return partial(workbook, "xl/worksheets/sheet1.xml", SHEET + start, filler, megabytes)


# How to write each, which gives the command; and a part of the message.
OVERSIZED = {
    "term, 4 GB": (term, "limit of 1 MB"),
    "ROADEF, 4 GB": (instance(b"1 2 3 0 0\n", b"0 ", 4000), "limit of 20 MB"),
    "ROADEF, one long line": (instance(b"1 2 3 0 0\n", b"10 ", 19), "has over 1,000"),
    "OR-Library, many tasks": (instance(b"999999999 480\n", b"10 20\n", 19), "from 1 to 5000"),
    "teams, 4 GB": (instance(b"Teams\n", b"x", 4000), "limit of 1 MB"),
    "DIMACS, 4 GB in xz": (instance(b"p cnf 1 1\n", b"1 ", 4000, pack=lzma.compress), "limit of 100 MB"),
    "DIMACS, 4 GB in bzip2": (instance(b"p cnf 1 1\n", b" ", 4000, pack=bz2.compress), "limit of 100 MB"),
    "DIMACS, many lines": (instance(b"p cnf 1 1\n", b"\n", 99), "limit of 10,000,000 lines"),
    "DIMACS, many clauses": (instance(b"p cnf 1 49000000\n", b"0 ", 99), "limit of 10,000,000 clauses"),
    "DIMACS, more than declared": (instance(b"p cnf 1 1\n", b"0 ", 99), "but the file has more"),
    "XCSP, 4 GB": (instance(XML, b" ", 4000), "limit of 100 MB"),
    "XCSP, many elements": (instance(XML, b"<a/>", 99), "limit of 2,000,000 elements"),
    "XCSP, a long list": (
        instance(XML + b'<var id="x">', b"10 ", 99, b"</var></variables></instance>"),
        "1,000,000 items",
    ),
    "XCSP, a huge array": (
        instance(XML + b'<array id="x" size="[99999][99999]">0</array></variables></instance>', b" ", 0),
        "more than 1,000,000 variables",
    ),
    "CSV, 4 GB": (flights(b"x", 4000), "limit of 100 MB"),
    "CSV, many cells": (flights(b",", 99), "10,000,000 cells"),
    "CSV, many rows": (flights(b"xy\n", 25), "4,000,000 rows"),
    "xlsx, 501 MB": (sheet(b"", b" ", 501), "limit of 500 MB"),
    "xlsx, many cells": (sheet(b"", b"<row>" + b"<c/>" * 100 + b"</row>", 200), "10,000,000 cells"),
    "xlsx, a distant row": (sheet(b'<row r="2000000000"><c/></row>', b" ", 0), "rows"),
    "xlsx, many styles": (partial(workbook, "xl/styles.xml", b"<styleSheet>", b"<xf/>", 100), "limit of 20 MB"),
}
