"""What `salsa compile` wires: machine code depends on the classes that a term uses, and not on their data."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import cast

import attrs

import salsa
from salsa.api import load_term, prepare
from salsa.errors import InputError
from salsa.kernel.jit import is_compiled
from salsa.language import OPERATORS, Term
from salsa.plugin import Instance, Problem
from salsa.plugin.discovery import AnyProblem, bundled_terms
from salsa.search.run import Settings

# Builders that together use every operator. `f` stands for a variable heuristic of each model in turn, `h` for a
# fragment heuristic, and `p` for a heuristic of the pricing model. A problem gets those for which it has the means.
TERMS = (
    "THEN(DFS({f}), LDS({f},0,1,50), FIRST(DFS({f})), FORALL({f},0,1,50, DFS({f})))",
    "BEST(LOOP(2, DFS({f})), UNTIL(1, DFS({f})), ADAPT(DFS({f}), DFS({f})), DO(DFS({f}), DFS({f})))",
    "THEN(DFS(TIES({f},50)), DFS(UNIFORM(f={f})), DFS(EXPONENTIAL({f},1.5)), DFS(BIASED(0.5, f={f})))",
    "THEN(RESTART(CONSTANT(1), DFS({f})), RESTART(LUBY(1), DFS({f}), memory=true))",
    "THEN(RESTART(GEOMETRIC(1,2), DFS({f})), RESTART(DYNAMIC(1,2), DFS({f})))",
    "LOOP(SIZE, DFS({f}))",
    "REPAIR(DFS({f}))",
    "COUNT({f})",
    "DO(DFS({f}), THEN(LNS({h},C(2),50, DFS({f})), LNS({h},RANDOM(1,4),50, DFS({f}))))",
    "DO(DFS({f}), LOOP(2, ACCEPT(ANNEAL(30%,1%), LNS({h},2,50, DFS({f})))))",
    "DO(DFS({f}), LOOP(2, ACCEPT(LATE(2), LNS({h},2,50, DFS({f})))))",
    "DO(DFS({f}), LOOP(2, ACCEPT(THRESHOLD(1), LNS({h},2,50, DFS({f})))))",
    "DO(DFS({f}), LOOP(2, ACCEPT(ANNEAL(), LNS({h},AUTO,50, DFS({f})))))",
    "TEAM(DFS({f}), DFS({f}))",
    "POOL(DFS({f}), DFS({f}), DFS({f}))",
    "MINCONFLICTS(0.1)",
    "ERA()",
    "COLGEN(THEN(LDS({p},0,1,50), DFS({p})))",
)
# With one worker, a team would leave out its other branches.
_SETTINGS = Settings(workers=2)


def tiny_instances(problem: AnyProblem, options: Mapping[str, str]) -> list[Instance]:
    """A generated instance, read with each setting of each switch, since that may choose another class."""
    if type(problem).generate is Problem.generate:
        raise InputError(f"the {problem.name} problem has no generator; give a small instance with --instance FILE")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "tiny")
        salsa.generate(problem, file, problem.tiny)
        instances = [salsa.read(file, problem, options)]
        for switch in _switches(problem):
            with suppress(InputError):  # It may not suit this kind of instance.
                instances.append(salsa.read(file, problem, {**options, **switch}))
    return instances


def precompile(instances: Sequence[Instance]) -> str:
    """Says how it went."""
    misses, is_plain = list[None](), True
    for instance in instances:
        # As one term, all that is missing is compiled side by side.
        everything = cast(type, OPERATORS["THEN"])(*terms_for(instance))
        run = prepare(everything, instance, _SETTINGS)
        run.compile(lambda: misses.append(None))
        is_plain &= not any(map(is_compiled, (*run.wiring.spaces.values(), *run.wiring.moves)))
    if is_plain:
        return "skipped: it runs as plain Python"
    return "compiled" if misses else "already compiled"


def terms_for(instance: Instance) -> list[Term]:
    problem, terms = instance.problem, list[Term]()
    fragment = problem.fragments[0].name if problem.fragments else 1
    pricing = problem.pricing.variables[0].name if problem.pricing else 1
    texts = [
        text.format(f=model.variables[0].name, h=fragment, p=pricing) for model in problem.models for text in TERMS
    ]
    prepare(texts[0], instance, _SETTINGS)  # Any problem can run this one, so its error is the plugin's.
    for text in dict.fromkeys([*texts, "auto", *bundled_terms(problem)]):
        with suppress(InputError):
            term = load_term(text, problem)
            prepare(term, instance, _SETTINGS)
            terms.append(term)
    return terms


def _switches(problem: AnyProblem) -> Iterator[dict[str, object]]:
    for field in attrs.fields(problem.options):
        values = (True, False) if isinstance(field.default, bool) else field.metadata.get("words") or ()
        yield from ({field.name: value} for value in values if value != field.default)
