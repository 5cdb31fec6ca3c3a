"""The command line. Each command imports what is heavy only when it runs, so that help comes at once."""

import sys
from typing import Annotated

import typer

import salsa
from salsa.cli import bench, check, compile, describe, flatzinc, fmt, generate, minizinc, run, tune
from salsa.cli.arguments import ListingCommand
from salsa.cli.shortcut import plain_arguments
from salsa.cli.streams import survive_closed_pipes

BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (run.run, check.check, fmt.fmt, describe.describe, generate.generate, minizinc.minizinc):
    app.command()(command)
app.command(hidden=True)(flatzinc.flatzinc)
for command_with_lists in (compile.compile, bench.bench, tune.tune):
    app.command(cls=ListingCommand)(command_with_lists)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"salsa {salsa.__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """A search strategy is a term, and any term runs on any problem."""


def main() -> None:
    survive_closed_pipes()
    try:
        if sys.argv[1:2] == ["run"] and (arguments := plain_arguments(run.run, sys.argv[2:])):
            run.run(**arguments)
        else:
            app(prog_name="salsa")
    except typer.Exit as ending:
        sys.exit(ending.exit_code)
    except salsa.InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print("error: out of memory; the instance needs more than this process may take", file=sys.stderr)
        sys.exit(BAD_INPUT)
