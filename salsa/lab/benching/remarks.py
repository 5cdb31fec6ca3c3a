"""What a reader of a bench's figures must be told, in sentences that the page, the paper and the command share."""

from collections.abc import Iterator, Sequence

from salsa.errors import listed
from salsa.lab.benching.comparison import Comparison
from salsa.lab.benching.ranking import Ranking
from salsa.lab.benching.records import Bench
from salsa.lab.benching.tables import spell_objective
from salsa.lab.pages import spell

MOST_NAMED = 10


def on_settings(bench: Bench) -> str:
    settings, seeds = bench.settings, len({run.seed for run in bench.runs})
    limit = "no time limit" if settings.time_limit is None else f"a limit of {spell(settings.time_limit)} s"
    return (
        f"{_counted(len(bench.runs), 'run')} on {_counted(len(bench.cells), 'instance')} with"
        f" {_counted(seeds, 'seed')}. Each had {limit} on the {settings.clock} clock,"
        f" and {_counted(settings.workers or 1, 'core')}."
    )


def on_gaps(comparisons: Sequence[Comparison]) -> Iterator[str]:
    valued = [(each, each.reference) for each in comparisons if each.reference]
    without = [each.instance for each, _ in valued if each.best_known is None]
    if len(without) < len(valued):
        yield "A gap is to the best-known value of the instance."
        if without:
            yield f"There is none for {_named(without)}, so there it is to the best run."
    elif valued:
        yield "A gap is to the best that any run found on the instance."
    if zero := [each.instance for each, reference in valued if not reference.parts[reference.level]]:
        yield f"That value is 0 for {_named(zero)}, so there any other value has a gap of 100%."
    for level in sorted({each.level for each, _ in valued if each.width > 1}):
        names = [each.instance for each, _ in valued if each.width > 1 and each.level == level]
        yield f"On {_named(names)} the gap is in part {level + 1} of the objective."
    for each, _ in valued:
        if each.beats_best_known:
            yield (
                f"On {each.instance} a run found {spell_objective(each.best)}, which beats the best-known value"
                f" {spell_objective(each.best_known)}; check that both follow the same rules."
            )


def on_tests(rankings: Sequence[Ranking]) -> Iterator[str]:
    if rankings and not (first := rankings[0]).has_enough:
        yield (
            f"There are too few instances for a test across them to show anything: it takes at least"
            f" {first.instances_needed} for {len(first.means)} terms, and this bench has {first.instances}."
            " More seeds do not help with that."
        )
    for ranking in rankings:
        if (p_value := ranking.friedman()) is not None:
            yield f"Friedman's test of whether the terms rank alike by {ranking.measure} gives p = {p_value:.2g}."


def on_machine(bench: Bench) -> str:
    doubts = []
    if bench.reused:
        doubts.append(f"{_counted(bench.reused, 'run')} came from the database, and may be from another machine.")
    if bench.on_cluster:
        doubts.append("New runs went to a cluster, whose machines may differ from this one.")
    return " ".join(["This machine wrote the report.", *doubts]) if doubts else "All runs were made on this machine."


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _named(names: Sequence[str]) -> str:
    return listed(names if len(names) <= MOST_NAMED else [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED:,} more"])
