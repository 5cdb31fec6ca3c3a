"""`salsa run`."""

import gc
import inspect
import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import salsa
from salsa.cli.arguments import (
    ClockOption,
    GeneratorOption,
    InstanceArgument,
    JsonOption,
    ProblemOption,
    SeedOption,
    SetOption,
    TermArgument,
    command_line,
    option,
    split_options,
)
from salsa.cli.signals import leave_on_signal
from salsa.cli.streams import note
from salsa.io.remarks import overhearing

if TYPE_CHECKING:
    from salsa.api.replanning import OldPlan


def run(
    term: TermArgument,
    instance_file: InstanceArgument,
    problem: ProblemOption = None,
    seed: SeedOption = 0,
    time_limit: Annotated[
        float | None, option("S", "Seconds of search; 10 if the term uses a share of time, otherwise none.")
    ] = None,
    workers: Annotated[int | None, option("N", "Cores for TEAM and BEST; all by default.")] = None,
    out: Annotated[Path | None, option("FILE", "Keep the best solution here, also during the search.")] = None,
    start: Annotated[Path | None, option("FILE", "Start from this solution.")] = None,
    replan: Annotated[Path | None, option("OLD", "Repair this plan, with as few changes as possible.")] = None,
    options: SetOption = None,
    generator: GeneratorOption = "random",
    clock: ClockOption = "wall",
    as_json: JsonOption = False,
    plot: Annotated[Path | None, option("FILE", "Draw the run and its solution (.png, .svg, .pdf).")] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="No progress, and no table of sub-terms.")] = False,
    no_search_chart: Annotated[
        bool, typer.Option("--no-search-chart", help="Let --plot draw the solution alone.")
    ] = False,
    competition: Annotated[
        bool, typer.Option("--competition", help="Print the lines of the file's own format: XCSP3's or FlatZinc's.")
    ] = False,
) -> None:
    """Run a term on an instance."""
    leave_on_signal()
    gc.disable()  # Start-up makes many objects and no garbage; looking for some costs a tenth of it.
    from salsa.api import as_plugin, noticing_swap, prepare
    from salsa.cli.run_files import RunFiles
    from salsa.cli.transcribing import Transcriber, transcript_of
    from salsa.cli.watch import Watch
    from salsa.plugin.stated import ModelFunction
    from salsa.search.run import Settings

    if competition and as_json:
        raise salsa.InputError("give --competition or --json, not both: each takes the standard output")
    settings = Settings(seed=seed, time_limit=time_limit, workers=workers, generator=generator, clock=clock)
    with noticing_swap(term, instance_file, problem, lambda first, second: command_line("run", first, second)):
        instance = salsa.read(instance_file, problem, split_options(options))
        old = _read_old_plan(replan, start, instance)
        prepared = prepare(term, instance, settings, _read_start(start, instance) if start else None, old=old)
    transcriber = Transcriber(transcript_of(instance)) if competition else None
    reader = as_plugin(problem or instance.problem)
    module = inspect.getmodule(reader.function if isinstance(reader, ModelFunction) else reader)
    plugin_file = Path(getattr(module, "__file__", ""))
    others = {Path(term): "the term", plugin_file: "the plugin"}
    files = RunFiles(
        instance=instance, out=out, plot=plot, search_chart=not no_search_chart, start=start, old_plan=replan
    )
    files.check(
        dict.fromkeys(reader.sources(instance_file), "the instance")
        | {path: role for path, role in others.items() if _is_file(path)}
    )

    gc.freeze()
    gc.enable()
    watch = (
        Watch(prepared, out, True, partial(transcriber.tick, prepared)) if transcriber else Watch(prepared, out, quiet)
    )
    result = watch.search()
    # Each of the three is done even if one before it fails.
    try:
        files.write_out(result)
    finally:
        try:
            if transcriber:
                transcriber.end(result)
            else:
                _report(result, as_json, quiet)
        finally:
            files.write_plot(result)
    gc.freeze()  # Python would look for garbage several times as it exits.
    raise typer.Exit(1 if result.status == "unknown" else 0)


def _report(result: "salsa.Result", as_json: bool, quiet: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict()))
    else:
        from salsa.cli.output import print_result

        print_result(result, with_table=not quiet)
    sys.stdout.flush()


def _read_start(path: Path, instance: "salsa.Instance") -> Any:
    with overhearing(note):
        solution = salsa.read_solution(path, instance)
    try:
        salsa.check(instance, solution)
    except salsa.InvalidSolution as error:
        from salsa.api.replanning import replan_hint

        raise salsa.InputError(f"{path}: not a valid start: {error}{replan_hint(instance, '--replan')}") from None
    return solution


def _read_old_plan(path: Path | None, start: Path | None, instance: "salsa.Instance") -> "OldPlan | None":
    from salsa.api.replanning import UNUSED_CHANGE_COST, OldPlan

    if path and start:
        raise salsa.InputError("give --start or --replan, not both: a re-plan starts from the old plan")
    # The run would make a plan from nothing, and --out might put it in the old one's place.
    if path is None and instance.problem.change_cost(instance.data) is not None:
        raise salsa.InputError(f"{UNUSED_CHANGE_COST}; add --replan OLD")
    with overhearing(note):
        return OldPlan.of(path, instance) if path else None


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (unlike Path.is_file, it takes a name that is too long)
