"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from salsa.errors import InputError, quote

TermArgument = Annotated[
    str, typer.Argument(metavar="TERM", help="A term file, a term's own text, or a bundled name such as auto.")
]
InstanceArgument = Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance's file or folder.")]
ProblemOption = Annotated[
    str | None, typer.Option("--problem", metavar="NAME", help="The problem, where no instance shows it.")
]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="An option of the problem; see describe.")
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Determines all random numbers.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]


def split_options(settings: list[str] | None) -> dict[str, str]:
    options = {}
    for setting in settings or []:
        key, equals, options[key] = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, not {quote(setting)}")
    return options
