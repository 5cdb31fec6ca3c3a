"""Tables as people save them: a folder of CSV files, or a workbook with a sheet for each."""

from salsa.io.tables.book import Book, Table, read_table
from salsa.io.tables.clock import parse_clock
from salsa.io.tables.conventions import TableOptions
from salsa.io.tables.grid import key
from salsa.io.tables.layout import Layout
from salsa.io.tables.row import Row
from salsa.io.tables.sources import table_names
from salsa.io.tables.writing import write_book, write_table
from salsa.plugin.tables.options import ReplanOptions
from salsa.plugin.tables.problem import TableProblem

__all__ = [
    "Book",
    "Layout",
    "ReplanOptions",
    "Row",
    "Table",
    "TableOptions",
    "TableProblem",
    "key",
    "parse_clock",
    "read_table",
    "table_names",
    "write_book",
    "write_table",
]
