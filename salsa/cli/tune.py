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
from salsa.cli.progress import watching


def tune(
    template: Annotated[str, typer.Argument(metavar="TEMPLATE", help="A term, with TUNE, CHOICE and ANY or without.")],
    instances: Annotated[list[Path], typer.Argument(metavar="INSTANCE...", help="The instances to tune on.")],
    budget: Annotated[float, option("SECONDS", "The time for the whole tuning.")],
    time_limit: Annotated[float, option("S", "Seconds for each run.")],
    out: Annotated[Path, option("FILE", "Gets the tuned term.")],
    test: Annotated[list[Path] | None, option("INSTANCE...", "Other instances, to judge the winner on.")] = None,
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
    """Fill a term's holes, or tune its numbers."""
    with watching(quiet) as show:
        tuning = salsa.tune(
            template,
            instances,
            budget=budget,
            time_limit=time_limit,
            test=test or (),
            stages=stages,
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
