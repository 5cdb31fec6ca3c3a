"""`salsa tune`."""

from pathlib import Path
from typing import Annotated

import typer

import salsa
from salsa.cli.arguments import (
    ClockOption,
    CoresOption,
    LabWorkersOption,
    ProblemOption,
    SchedulerOption,
    SeedOption,
    SetOption,
    SilenceOption,
    option,
    split_options,
)
from salsa.cli.progress import tell, watching
from salsa.errors import InputError

DEFAULT_OUT = "tuned.txt"


def tune(
    template: Annotated[
        str, typer.Argument(metavar="TEMPLATE", help="auto, or a term with TUNE, CHOICE and ANY or without.")
    ],
    instances: Annotated[list[Path], typer.Argument(metavar="INSTANCE...", help="The instances to tune on.")],
    budget: Annotated[float, option("SECONDS", "The time for the whole tuning.")] = 600,
    time_limit: Annotated[float, option("S", "Seconds for each run.")] = 1,
    out: Annotated[Path | None, option("FILE", f"Gets the tuned term; by default {DEFAULT_OUT}.")] = None,
    test: Annotated[list[Path] | None, option("INSTANCE...", "Other instances, to judge the winner on.")] = None,
    loss: Annotated[
        str, option("final|anytime", "Judge a run by its last solution, or by all along the way.")
    ] = "final",
    reshape: Annotated[bool, typer.Option("--reshape", help="Change the term's structure too, as for auto.")] = False,
    bundled: Annotated[bool, typer.Option(help="Whether ANY may start from the problem's own terms.")] = True,
    stages: Annotated[bool, typer.Option("--stages", help="Tune DO(t1, THEN(t2, t3)) one stage at a time.")] = False,
    database: Annotated[Path | None, option("FILE", "Keeps the runs; by default --out with .sqlite added.")] = None,
    seed: SeedOption = 0,
    problem: ProblemOption = None,
    options: SetOption = None,
    workers: LabWorkersOption = None,
    cores: CoresOption = 1,
    clock: ClockOption = "wall",
    scheduler: SchedulerOption = None,
    quiet: SilenceOption = False,
) -> None:
    """Fit auto to your instances, fill a term's holes, or tune its numbers."""
    if out is None:
        out = Path(DEFAULT_OUT)
        if out.exists():
            raise InputError(f"{out} exists; give --out {out} to replace it, or another name")
    with watching(quiet) as show:
        tuning = salsa.tune(
            template,
            instances,
            budget=budget,
            time_limit=time_limit,
            test=test or (),
            loss=loss,
            stages=stages,
            reshape=reshape,
            bundled=bundled,
            out=out,
            database=database,
            seed=seed,
            problem=problem,
            options=split_options(options),
            workers=workers,
            cores=cores,
            clock=clock,
            scheduler=scheduler,
            on_progress=show,
        )
    print(tuning, end="")
    if not quiet and (page := Path(f"{out}.html")).exists():
        tell(f"The term is {out}, and the report is {page}")
