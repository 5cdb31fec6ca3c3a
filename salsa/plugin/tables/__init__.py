"""Tables as people save them: a folder of CSV files, or a workbook with a sheet for each."""

from salsa.plugin.tables.book import Book, Layout, Table, read_table
from salsa.plugin.tables.conventions import TableOptions
from salsa.plugin.tables.grid import key
from salsa.plugin.tables.problem import TableProblem
from salsa.plugin.tables.row import Row
from salsa.plugin.tables.writing import write_book, write_table

__all__ = [
    "Book",
    "Layout",
    "Row",
    "Table",
    "TableOptions",
    "TableProblem",
    "key",
    "read_table",
    "write_book",
    "write_table",
]
