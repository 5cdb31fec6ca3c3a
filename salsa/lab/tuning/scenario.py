"""What is to be tuned, on what, and with which means. It is checked before any run."""

import math
from collections.abc import Mapping
from numbers import Real

import attrs

from salsa import api
from salsa.api.generic import NAMES
from salsa.errors import InputError, suggest
from salsa.lab.runs.instances import Instances, NamedInstance, read_instances
from salsa.lab.tuning import stages as staging
from salsa.lab.tuning.measures import LOSSES
from salsa.lab.tuning.template import Template
from salsa.language import Sort, Term
from salsa.search.operators.holes import ANY
from salsa.search.run import Settings

BUDGET, TIME_LIMIT = 600.0, 1.0


@attrs.frozen(kw_only=True)
class Scenario:
    """It has a template for each stage. Where the only one is open, it may have a `start`."""

    templates: list[Template]
    start: Term | None
    training: list[NamedInstance]
    test: list[NamedInstance]
    budget: float
    settings: Settings
    loss: str
    bundled: bool


def read_scenario(
    template: Term | api.FileName,
    instances: Instances,
    test: Instances,
    *,
    budget: float,
    settings: Settings,
    loss: str,
    stages: bool,
    reshape: bool,
    bundled: bool,
    problem: api.ProblemGiven | None,
    options: Mapping[str, object] | None,
) -> Scenario:
    if loss not in LOSSES:
        raise InputError(f"unknown loss {loss!r}{suggest(loss, LOSSES)}")
    training, unseen = read_instances(instances, problem, options), read_instances(test, problem, options)
    _check_instances(training, unseen)
    first, time_limit = training[0], float(settings.time_limit or 0)
    checked = api.load_term(template, first.problem, Sort.BUILDER, first.instance)
    # Reading a term's text back would lose which holes are one and the same.
    term, start = template if isinstance(template, Term) else checked, None
    if reshape and (stages or term.has_holes):
        raise InputError("only a term without holes can be reshaped, and not by stages; use ANY for what may change")
    if reshape or (not stages and api.is_bundled_name(template, NAMES)):
        term, start = ANY("builder"), checked
    whole = staging.WHOLE_TERM if first.problem.fragments else staging.WHOLE_TERM_WITHOUT_LNS
    parts = staging.split(term) if stages else [(term, whole)]
    templates = [Template(part, parameter, not term.has_holes, time_limit) for part, parameter in parts]
    if not any(template.openings for template in templates):
        raise InputError("there is nothing to tune: the term has no number, and no TUNE, CHOICE or ANY")
    return Scenario(
        templates=templates,
        start=start,
        training=training,
        test=unseen,
        budget=float(budget),
        settings=attrs.evolve(settings, time_limit=time_limit, workers=int(settings.workers or 1)),
        loss=loss,
        bundled=bundled,
    )


def check_times(budget: float, time_limit: float) -> None:
    for name, seconds in (("budget", budget), ("time limit", time_limit)):
        if not (isinstance(seconds, Real) and 0 < float(seconds) < math.inf):
            raise InputError(f"the {name} must be a number of seconds above 0, not {seconds!r}")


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
