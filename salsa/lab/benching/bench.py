"""Running each term on each instance with each seed."""

import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from pathlib import Path

import attrs

from salsa import api, interrupts
from salsa.api.arguments import PATH, Kind, type_checked
from salsa.errors import InputError
from salsa.io.output import check_writable, refuse_overwriting
from salsa.lab.benching.best_known import BestKnown, best_known_values
from salsa.lab.benching.records import Bench, Record
from salsa.lab.runs.instances import Instances, NamedInstance, distinct_names, read_instances
from salsa.lab.runs.lab import Lab, Progress
from salsa.language import Sort, Term
from salsa.search.run import DEFAULT_SECONDS, Settings

GivenTerm = Term | api.FileName
DATABASE, RUNS, SUMMARY, REPORT = "runs.sqlite", "runs.csv", "summary.csv", "report.html"
PAPER = "paper"
MOST_RUNS = 1_000_000

_FILE_OR_DICT = Kind(
    "a table's file, or a dict from instances' names to values",
    lambda value: isinstance(value, Mapping) or PATH.admits(value),
)


@type_checked(best_known=_FILE_OR_DICT.or_none(), paper=Kind("True or False", lambda value: isinstance(value, bool)))
def bench(
    terms: GivenTerm | Iterable[GivenTerm] | Mapping[str, GivenTerm],
    instances: Instances,
    *,
    seeds: int | Iterable[int] = 10,
    time_limit: float = DEFAULT_SECONDS,
    out: api.FileName | None = None,
    best_known: BestKnown | None = None,
    paper: bool = False,
    problem: api.ProblemGiven | None = None,
    options: Mapping[str, object] | None = None,
    workers: int | None = None,
    cores: int = 1,
    generator: str = "random",
    clock: str = "wall",
    scheduler: str | None = None,
    on_progress: Callable[[Progress], object] = lambda _: None,
) -> Bench:
    """`seeds=3` means the seeds 1, 2 and 3. Each run gets `cores` of the `workers`.

    The folder `out` gets the report, and the database from which a later call resumes. With `paper`, it also gets
    the figures as PDF and the tables as LaTeX. Gaps are to the `best_known` values, or else to the best runs.
    """
    if paper and out is None:
        raise InputError("paper=True needs a folder to write to; give one as out")
    settings = Settings(time_limit=time_limit, workers=cores, generator=generator, clock=clock)
    named, read, drawn = _named(terms), read_instances(instances, problem, options), _seeds(seeds)
    if not 0 < len(named) * len(read) * len(drawn) <= MOST_RUNS:
        raise InputError(f"a bench needs a term, an instance and a seed, and may have {MOST_RUNS:,} runs")
    loaded = _load(named, read, settings)
    known = {} if best_known is None else best_known_values(best_known, read)
    folder = None if out is None else _folder(Path(out), best_known, paper)
    # Seed by seed, so that a machine whose speed drifts treats all terms alike.
    plan = [(name, instance, seed) for seed in drawn for instance in read for name in named]
    with Lab(settings, workers, scheduler, folder and folder / DATABASE) as lab:

        def report(done: int) -> None:
            on_progress(Progress(done / len(plan), f"{done:,} of {len(plan):,} runs, {lab.reused:,} from the database"))

        outcomes = lab.run_all(
            [lab.job(loaded[name, instance], instance, seed) for name, instance, seed in plan], report
        )
    records = [
        attrs.evolve(
            Record.of(outcome, name, loaded[name, instance], instance, seed), best_known=known.get(instance.name)
        )
        for (name, instance, seed), outcome in zip(plan, outcomes, strict=True)
    ]
    result = _measured(Bench(records, lab.settings, reused=lab.reused, on_cluster=scheduler is not None))
    if folder:
        with interrupts.deferred():
            from salsa.lab.benching import report as pages

            pages.write_files(result, folder / RUNS, folder / SUMMARY, folder / REPORT)
            if paper:
                from salsa.lab.benching.paper import write_paper

                write_paper(result, folder / PAPER)
    return result


def _measured(bench: Bench) -> Bench:
    """Gaps come from the stored traces, so other best-known values need no new runs."""
    with interrupts.deferred():  # A signal must not break off the import of SciPy.
        from salsa.lab.benching.comparison import Comparison

    comparisons = {instance: Comparison(instance, terms) for instance, terms in bench.cells.items()}
    limit = bench.settings.time_limit
    return attrs.evolve(bench, runs=[comparisons[run.instance].measured(run, limit) for run in bench.runs])


def _named(terms: GivenTerm | Iterable[GivenTerm] | Mapping[str, GivenTerm]) -> Mapping[str, GivenTerm]:
    if isinstance(terms, Mapping):
        return terms
    listed = [terms] if isinstance(terms, Term | str | os.PathLike) else list(terms)
    texts = [str(term) for term in listed]
    short = [Path(text).stem if os.path.isfile(text) else text for text in texts]  # noqa: PTH113 (takes any length)
    return dict(zip(distinct_names(short, texts), listed, strict=True))


def _seeds(seeds: int | Iterable[int]) -> list[int]:
    listed = list(seeds) if isinstance(seeds, Iterable) else [seeds]
    if not all(isinstance(seed, Integral) for seed in listed):
        raise InputError("the seeds must be whole numbers")
    return list(
        dict.fromkeys(map(int, listed)) if isinstance(seeds, Iterable) else range(1, min(seeds, MOST_RUNS + 1) + 1)
    )


def _load(
    named: Mapping[str, GivenTerm], instances: list[NamedInstance], settings: Settings
) -> dict[tuple[str, NamedInstance], Term]:
    """Wiring a term once for each problem shows a missing capability before any run."""
    by_problem: dict[tuple[str, type, str], Term] = {}
    terms = {}
    for instance in instances:
        for name, given in named.items():
            key = name, type(instance.problem), instance.problem.auto_for(instance.instance.data)
            if key not in by_problem:
                by_problem[key] = api.load_term(api.meant_on(instance.instance, given), instance.problem, Sort.BUILDER)
                api.prepare(by_problem[key], instance.instance, settings)
            terms[name, instance] = by_problem[key]
    return {(name, each): terms[name, each] for name in named for each in instances}


def _folder(folder: Path, best_known: BestKnown | None, paper: bool) -> Path:
    if isinstance(best_known, str | os.PathLike):
        outputs = {f"the bench's {name}": folder / name for name in (RUNS, SUMMARY, REPORT)}
        refuse_overwriting({Path(best_known): "the best-known values"}, outputs)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    for name in (RUNS, SUMMARY, REPORT):
        if (folder / name).exists() and not (folder / DATABASE).exists():
            raise InputError(f"{folder / name} would be overwritten, and is not from a bench; choose another folder")
        check_writable(folder / name)
    if paper:
        from salsa.lab.benching.paper import check_folder

        check_folder(folder / PAPER)
    return folder
