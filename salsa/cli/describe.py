"""`salsa describe`."""

from typing import Annotated

import typer


def describe(
    problem: Annotated[str | None, typer.Argument(metavar="[PROBLEM]", help="The problem's name or .py file.")] = None,
) -> None:
    """List the operators, or a problem's tables, heuristics, options and terms."""
    from salsa import manual
    from salsa.cli.output import print_table
    from salsa.plugin.discovery import load_plugin
    from salsa.plugin.stated import ModelFunction

    plugin = load_plugin(problem) if problem else None
    if isinstance(plugin, ModelFunction):
        tables = manual.function_tables(plugin)
    else:
        tables = [*manual.layout_tables(plugin), *manual.problem_tables(plugin)] if plugin else manual.language_tables()
    for table in tables:
        print(f"{table.title}\n")
        print_table(table.columns, table.rows)
        print()
