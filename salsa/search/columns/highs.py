"""HiGHS under a worker's limits."""

from typing import Any

import highspy
import numpy as np

from salsa.kernel import Floats, Ints
from salsa.search.worker import Worker

# Pivots times rows, so that a slice takes some hundredths of a second.
SLICE = 400_000
FEWEST_PIVOTS = 100
PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1


class Stopped(Exception):
    """The worker must stop."""


def spend(worker: Worker, work: int) -> None:
    worker.next_poll = 0
    worker.spend(work)
    if worker.must_stop():
        raise Stopped


def new_model(lower: Floats, upper: Floats, **options: object) -> Any:
    """With these rows, and no column yet."""
    model: Any = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        model.setOptionValue(name, value)
    model.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0))
    return model


def add_columns(model: Any, costs: Floats, lengths: Ints, rows: Ints, entries: Floats | None = None) -> None:
    """From 0 up. Their entries are 1 unless given."""
    count, starts = len(costs), (np.cumsum(lengths) - lengths).astype(np.int32)
    entries = np.ones(len(rows)) if entries is None else entries
    model.addCols(
        count, costs, np.zeros(count), np.full(count, np.inf), len(rows), starts, rows.astype(np.int32), entries
    )


def solve_lp(model: Any, worker: Worker) -> bool:
    """In slices of pivots, between which the worker may stop. False unless it ends at an optimum."""
    rows, status = model.getNumRow(), highspy.HighsModelStatus
    model.setOptionValue("simplex_iteration_limit", max(FEWEST_PIVOTS, SLICE // min(max(1, rows), 1000)))
    while True:
        model.run()
        pivots = max(0, model.getInfo().simplex_iteration_count)
        spend(worker, 100_000 + 30 * model.getNumNz() + pivots * (10_000 + 100 * min(rows, 1000)))
        if model.getModelStatus() != status.kIterationLimit:
            return bool(model.getModelStatus() == status.kOptimal)


def solve_mip(model: Any, worker: Worker, most_nodes: int) -> Floats | None:
    """All columns are whole. Gives the best solution found, if any."""
    count = model.getNumCol()
    model.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    model.setOptionValue("mip_max_nodes", most_nodes)
    model.setOptionValue("mip_rel_gap", 0.0)
    if not worker.counts_work_as_time:
        model.setOptionValue("time_limit", max(0.0, worker.deadline - worker.now))

    def poll(event: Any) -> None:
        worker.poll.call()
        if worker.must_stop():
            event.interrupt()

    model.cbMipInterrupt.subscribe(poll)
    model.run()
    worker.spend(10_000_000 + 100 * model.getNumRow() * max(0, model.getInfo().simplex_iteration_count))
    is_solved = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return np.array(model.getSolution().col_value) if is_solved else None
