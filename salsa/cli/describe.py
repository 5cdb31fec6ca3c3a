"""`salsa describe`."""

from typing import Annotated

import typer


def describe(
    problem: Annotated[str | None, typer.Argument(metavar="[PROBLEM]", help="The problem's name or .py file.")] = None,
) -> None:
    """List the operators, or a problem's tables, heuristics, options and terms."""
    from salsa import manual
    from salsa.cli.output import print_table
    from salsa.plugin.discovery import load_problem

    plugin = load_problem(problem) if problem else None
    tables = [*manual.layout_tables(plugin), *manual.problem_tables(plugin)] if plugin else manual.language_tables()
    for table in tables:
        print(f"{table.title}\n")
        print_table(table.columns, table.rows)
        print()
