"""The checks before a study, and the file after it."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from pathlib import Path

import optuna

from salsa import api, interrupts
from salsa.api.arguments import type_checked
from salsa.errors import InputError
from salsa.io.formats import check_name, compress_if_needed
from salsa.io.output import check_writable, is_stream, refuse_overwriting, replacing
from salsa.lab.runs.instances import Instances, NamedInstance, read_instances
from salsa.lab.runs.lab import Lab, Progress
from salsa.lab.tuning import stages as staging
from salsa.lab.tuning.result import Tuning
from salsa.lab.tuning.study import Study
from salsa.lab.tuning.template import Template
from salsa.language import Sort, Term
from salsa.search.run import Settings


@type_checked()
def tune(
    template: Term | api.FileName,
    instances: Instances,
    *,
    budget: float,
    time_limit: float,
    test: Instances = (),
    stages: bool = False,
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
    """Fill the template's holes within `budget` seconds, for runs of `time_limit`.

    `out` gets the term file. A later call resumes from `database`, which by default is `out` with .sqlite added.
    """
    for name, seconds in (("budget", budget), ("time limit", time_limit)):
        if not (isinstance(seconds, Real) and 0 < float(seconds) < math.inf):
            raise InputError(f"the {name} must be a number of seconds above 0, not {seconds!r}")
    settings = Settings(seed=seed, time_limit=time_limit, workers=cores, clock=clock)
    training, unseen = read_instances(instances, problem, options), read_instances(test, problem, options)
    _check_instances(training, unseen)
    templates = _templates(template, training[0], stages, time_limit)
    target = None if out is None else Path(out)
    if database is None and target and not is_stream(target):
        database = f"{target}.sqlite"
    store = None if database is None else Path(database)
    inputs = {file: "an instance" for instance in (*training, *unseen) for file in instance.files}
    inputs |= {} if isinstance(template, Term) else {Path(template): "the template"}
    refuse_overwriting(inputs, {"the tuned term": target, "the database": store})
    if target:
        check_writable(target)
        check_name(target)
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with Lab(settings, workers, scheduler, store) as lab:
            tuning = Study(lab, float(budget), int(seed), on_progress).run(templates, training, unseen)
    finally:
        optuna.logging.set_verbosity(verbosity)
    if target:
        with interrupts.deferred(), replacing(target) as scratch:
            scratch.write_text(str(tuning), encoding="utf-8", newline="\n")
            compress_if_needed(scratch)
    return tuning


def _check_instances(training: list[NamedInstance], unseen: list[NamedInstance]) -> None:
    if not training:
        raise InputError("tuning needs at least one instance")
    problem, seen = training[0].problem, {instance.digest for instance in training}
    for instance in (*training, *unseen):
        if type(instance.problem) is not type(problem):
            raise InputError(f"{instance.name} is of the {instance.problem.name} problem, not of {problem.name}")
    for instance in unseen:
        if instance.digest in seen:
            raise InputError(f"the test instance {instance.name} is also tuned on, so it would prove nothing")


def _templates(
    given: Term | api.FileName, instance: NamedInstance, by_stages: bool, time_limit: float
) -> list[Template]:
    problem = instance.problem
    checked = api.load_term(api.meant_on(instance.instance, given), problem, Sort.BUILDER)
    # Reading a term's text back would lose which holes are one and the same.
    term = given if isinstance(given, Term) else checked
    whole = staging.WHOLE_TERM if problem.fragments else staging.WHOLE_TERM_WITHOUT_LNS
    parts = staging.split(term) if by_stages else [(term, whole)]
    templates = [Template(part, parameter, not term.has_holes, time_limit) for part, parameter in parts]
    if not any(template.openings for template in templates):
        raise InputError("there is nothing to tune: the term has no number, and no TUNE, CHOICE or ANY")
    return templates
