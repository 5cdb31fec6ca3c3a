"""`salsa flatzinc`, which MiniZinc's driver calls with the standard flags."""

import gc
import math
import os
import time
from pathlib import Path
from typing import Annotated

import typer

from salsa.cli.streams import note
from salsa.interrupts import on_signal

# After a signal, the driver would not wait for a solution of a larger model to be checked.
LARGE_BYTES = 2_000_000


def flatzinc(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A FlatZinc file.")],
    every: Annotated[bool, typer.Option("-a", help="All solutions; with an objective, as -i.")] = False,
    intermediate: Annotated[bool, typer.Option("-i", help="Print better solutions as they are found.")] = False,
    most: Annotated[int | None, typer.Option("-n", metavar="N", min=0, help="At most N solutions; 0 for all.")] = None,
    free: Annotated[bool, typer.Option("-f", help="Free search, which auto is in any case.")] = False,
    workers: Annotated[int | None, typer.Option("-p", metavar="N", help="Cores; all by default.")] = None,
    seed: Annotated[int, typer.Option("-r", metavar="N", help="Determines all random numbers.")] = 0,
    statistics: Annotated[bool, typer.Option("-s", help="Print statistics.")] = False,
    milliseconds: Annotated[int, typer.Option("-t", metavar="MS", help="Wall time, with reading; 0 for none.")] = 0,
    term: Annotated[str, typer.Option("--term", metavar="TERM", help="As for `salsa run`.")] = "auto",
) -> None:
    """Solve a FlatZinc file, as MiniZinc expects of a solver."""
    started = time.monotonic()
    on_signal(_give_up)
    gc.disable()  # Start-up makes many objects and no garbage.
    from salsa.api import read
    from salsa.cli.rounds import Rounds
    from salsa.cli.transcribing import Transcriber, emit, transcript_of
    from salsa.search.run import Settings

    settings = Settings(seed=seed, workers=workers or None)
    before_reading = time.monotonic()
    instance = read(model)
    reading, is_large = time.monotonic() - before_reading, model.stat().st_size > LARGE_BYTES
    wants_several = most != 1 if most is not None else every
    enumerates = wants_several and instance.problem.objective(instance.data, 0.0) is None
    transcriber = Transcriber(
        transcript_of(instance),
        wants_each=every or intermediate or most is not None or is_large,
        most=most or math.inf,
    )
    # Leave time to check the last solution.
    limit = milliseconds / 1000
    deadline = started + limit - is_large * min(reading / 2, limit / 10) if limit else None
    rounds = Rounds("count" if enumerates and term == "auto" else term, instance, settings, transcriber, enumerates)
    result = rounds.search(deadline)
    transcriber.tell_last(result)
    if statistics:
        figures = {
            "initTime": round(rounds.began - started, 3),
            "solveTime": round(time.monotonic() - rounds.began, 3),
            "nSolutions": transcriber.printed,
            "nodes": sum(each.nodes for each in rounds.results),
            "failures": sum(each.backtracks for each in rounds.results),
            "restarts": sum(each.restarts for each in rounds.results),
            "objective": result.objective,
            "objectiveBound": result.bound,
        }
        lines = (f"%%%mzn-stat: {name}={figure}\n" for name, figure in figures.items() if figure is not None)
        emit("".join(lines) + "%%%mzn-stat-end\n")
    transcriber.end(result)
    if result.status in ("optimal", "infeasible") or result.solutions is not None:
        for remark in instance.problem.remarks(instance.data):
            note(remark)
    gc.freeze()  # Python would look for garbage several times as it exits.


def _give_up() -> None:
    """Before the search there is nothing to save, and a compilation cannot be unwound."""
    os.write(1, b"=====UNKNOWN=====\n")
    os._exit(0)
