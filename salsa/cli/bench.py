"""`salsa bench`."""

from pathlib import Path
from typing import Annotated

import typer

import salsa
from salsa.cli.arguments import (
    ClockOption,
    CoresOption,
    GeneratorOption,
    LabWorkersOption,
    ProblemOption,
    SchedulerOption,
    SetOption,
    SilenceOption,
    option,
    split_options,
)
from salsa.cli.progress import watching


def bench(
    terms: Annotated[list[str], option("TERM...", "Term files, terms' own texts, or bundled names.")],
    instances: Annotated[list[Path], option("INSTANCE...", "The instances' files or folders.")],
    out: Annotated[Path, option("DIR", "Gets the report, the tables and the database of runs.")],
    seeds: Annotated[int, option("N", "Each term runs on each instance with the seeds 1 to N.")] = 10,
    time_limit: Annotated[float, option("S", "Seconds for each run.")] = 10,
    problem: ProblemOption = None,
    options: SetOption = None,
    workers: LabWorkersOption = None,
    cores: CoresOption = 1,
    generator: GeneratorOption = "random",
    clock: ClockOption = "wall",
    scheduler: SchedulerOption = None,
    quiet: SilenceOption = False,
    best_known: Annotated[
        Path | None, option("FILE", "A table with the columns instance and best_known, to measure gaps from.")
    ] = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Also write the figures as PDF and the tables as LaTeX, into DIR/paper.")
    ] = False,
) -> None:
    """Compare terms on instances, and write a report."""
    with watching(quiet) as show:
        result = salsa.bench(
            terms,
            instances,
            seeds=seeds,
            time_limit=time_limit,
            out=out,
            best_known=best_known,
            paper=paper,
            problem=problem,
            options=split_options(options),
            workers=workers,
            cores=cores,
            generator=generator,
            clock=clock,
            scheduler=scheduler,
            on_progress=show,
        )
    from salsa.cli.output import print_table
    from salsa.lab.benching import remarks, tables
    from salsa.lab.benching.bench import PAPER, REPORT
    from salsa.lab.benching.ranking import rankings

    comparisons = tables.comparisons(result)
    ranked = rankings(comparisons)
    for rows, numeric_from in (
        (tables.summary(comparisons), 3),
        (tables.overview(comparisons), 1),
        (tables.pair_tests([ranking for ranking in ranked if ranking.has_enough]), 3),
        (tables.failures(result), 9),
    ):
        header, *body = ([tables.spell(cell) for cell in row] for row in rows)
        if body:
            print_table(header, body, numeric_from)
            print()
    for remark in (*remarks.on_gaps(comparisons), *remarks.on_tests(ranked)):
        print(remark)
    if paper:
        print(f"The figures and tables for a paper are in {out / PAPER}")
    print(f"The report is {out / REPORT}")
