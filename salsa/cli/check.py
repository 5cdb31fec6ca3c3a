"""`salsa check`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

import salsa
from salsa.cli.arguments import InstanceArgument, JsonOption, ProblemOption, SetOption, split_options


def check(
    instance_file: InstanceArgument,
    solution_file: Annotated[Path, typer.Argument(metavar="SOLUTION", help="The solution's file.")],
    problem: ProblemOption = None,
    options: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check a solution, independently of the search."""
    instance = salsa.read(instance_file, problem, split_options(options))
    for remark in instance.problem.remarks(instance.data):
        print(f"note: {remark}", file=sys.stderr)
    solution = salsa.read_solution(solution_file, instance)
    try:
        objective = salsa.check(instance, solution)
    except salsa.InvalidSolution as error:
        print(json.dumps({"valid": False, "reason": str(error)}) if as_json else f"invalid: {error}")
        raise typer.Exit(1) from None
    text = "valid" if objective is None else f"valid, objective {objective}"
    print(json.dumps({"valid": True, "objective": objective}) if as_json else text)
