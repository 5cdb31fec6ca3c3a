"""Tuning in the lab, and the files that it writes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from salsa import api, interrupts
from salsa.api.arguments import type_checked
from salsa.io.formats import check_name, compress_if_needed
from salsa.io.output import check_writable, is_stream, refuse_overwriting, replacing
from salsa.lab.extras import require
from salsa.lab.runs.instances import Instances
from salsa.lab.runs.lab import Lab, Progress
from salsa.lab.tuning.result import Tuning
from salsa.lab.tuning.scenario import BUDGET, TIME_LIMIT, check_times, read_scenario
from salsa.lab.tuning.study import Study
from salsa.language import Term
from salsa.search.run import Settings


@type_checked()
def tune(
    template: Term | api.FileName,
    instances: Instances,
    *,
    budget: float = BUDGET,
    time_limit: float = TIME_LIMIT,
    test: Instances = (),
    loss: str = "final",
    stages: bool = False,
    reshape: bool = False,
    bundled: bool = True,
    out: api.FileName | None = None,
    database: api.FileName | None = None,
    seed: int = 0,
    problem: api.ProblemGiven | None = None,
    options: Mapping[str, object] | None = None,
    workers: int | None = None,
    cores: int = 1,
    clock: str = "wall",
    scheduler: str | None = None,
    on_progress: Callable[[Progress], object] = lambda _: None,
) -> Tuning:
    """Find a better term within `budget` seconds, for runs of `time_limit`.

    `out` gets the term file, and the same name with .html added gets a report. A later call resumes from `database`,
    which by default is `out` with .sqlite added.
    """
    check_times(budget, time_limit)
    settings = Settings(seed=seed, time_limit=time_limit, workers=cores, clock=clock)
    scenario = read_scenario(
        template,
        instances,
        test,
        budget=budget,
        settings=settings,
        loss=loss,
        stages=stages,
        reshape=reshape,
        bundled=bundled,
        problem=problem,
        options=options,
    )
    target = None if out is None else Path(out)
    page = Path(f"{target}.html") if target and not is_stream(target) else None
    store = Path(database) if database is not None else page and page.with_suffix(".sqlite")
    inputs = {file: "an instance" for instance in (*scenario.training, *scenario.test) for file in instance.files}
    inputs |= {} if isinstance(template, Term) else {Path(template): "the template"}
    refuse_overwriting(inputs, {"the tuned term": target, "the database": store, "the report": page})
    if target:
        check_writable(target)
        check_name(target)
    if page:
        require("tune", "lab", "jinja2")
        check_writable(page)
    with Lab(settings, workers, scheduler, store) as lab:
        study = Study(scenario, lab.pool.slots)
        tuning = lab.drive(study.run(), lambda: on_progress(study.progress(lab.reused)))
    with interrupts.deferred():
        if target:
            with replacing(target) as scratch:
                scratch.write_text(str(tuning), encoding="utf-8", newline="\n")
                compress_if_needed(scratch)
        if page:
            _write_report(tuning, page)
    return tuning


def _write_report(tuning: Tuning, page: Path) -> None:
    """The user did not name this file, so one that is not from a tuning is kept as a backup."""
    from salsa.lab.tuning import report

    is_ours = False
    with suppress(OSError):
        is_ours = f"<title>{report.TITLE}</title>".encode() in page.read_bytes()
    with replacing(page, on_backup=None if is_ours else lambda _: None) as scratch:
        scratch.write_text(report.render(tuning), encoding="utf-8", errors="replace")
