"""All the checks of a plugin, in order."""

import math
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, cast

from salsa import api
from salsa.errors import InputError
from salsa.kernel import IntList, Stream
from salsa.kernel.jit import obstacle
from salsa.language import Sort
from salsa.plugin import Fragment, Instance, Model, Problem, Solution
from salsa.plugin.discovery import AnyProblem, bundled_terms
from salsa.plugin.guard import check_declarations
from salsa.plugin.stated import ModelFunction, Stated, instance_of, is_stated
from salsa.search.result import Result
from salsa.search.run import Settings
from salsa.testing.proofs import check_proofs
from salsa.testing.spaces import Diver, Found
from salsa.testing.verdict import Claims, accepted, close, during, require

GENERATED, STEPS = 3, 6
SECONDS_OF_WORK = 0.05
UNREPEATABLE = "two runs with one seed differ; draw from the search's streams only"


def check_plugin(
    problem: api.ProblemGiven | type[AnyProblem] | Stated,
    *instances: Instance | Stated | api.FileName,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    plans: Callable[[Any], Iterable[Any]] | None = None,
) -> None:
    """Raise `Violation` at the first broken promise. Give small instances; by default it generates some.

    `plans` gives all the plans of an instance's data, for `check_proofs`. A model may stand for the problem.
    """
    if is_stated(problem):
        instances = (first := instance_of(problem), *instances)
        problem = first.problem
    plugin = api.as_plugin(problem() if isinstance(problem, type) else cast(api.ProblemGiven, problem))
    if isinstance(plugin, ModelFunction):
        if not instances:
            raise InputError(f"the function {plugin.name} has no generator, so give check_plugin a file for it")
        read = [_instance(given, plugin.function, options) for given in instances]
        plugin, instances = read[0].problem, tuple(read)
    with during("its declarations"):
        _check_declarations(plugin)
    with tempfile.TemporaryDirectory() as folder:
        solved = []
        for given in instances or _generated(plugin, seed, Path(folder)):
            instance = _instance(given, plugin, options)
            with during(f"on {instance.name or 'the instance'}"):
                solved.append(_Trial(instance, seed, Path(folder)).run())
                check_proofs(instance, plans(instance.data) if plans else None, seed=seed)
    require(any(solved), "no search found a solution, so little was checked; add an easier instance")


def _instance(
    given: Instance | Stated | api.FileName, problem: api.ProblemGiven, options: Mapping[str, object] | None
) -> Instance:
    return instance_of(given) if isinstance(given, Instance | Stated) else api.read(given, problem, options)


def _generated(problem: AnyProblem, seed: int, folder: Path) -> Iterator[Path]:
    if type(problem).generate is Problem.generate:
        raise InputError(f"the {problem.name} problem has no generator, so give check_plugin an instance")
    for number in range(seed, seed + GENERATED):
        api.generate(problem, folder / f"generated_{number}", problem.tiny, number)
        yield folder / f"generated_{number}"


def _check_declarations(problem: AnyProblem) -> None:
    check_declarations(problem)
    require(
        problem.models and all(model.variables and model.values for model in problem.models),
        "a model is missing, or its heuristics",
    )
    variables = [heuristic for model in problem.all_models() for heuristic in model.variables]
    for heuristics in (variables, problem.fragments, *(model.values for model in problem.models)):
        names = [heuristic.name for heuristic in heuristics]
        require(len(set(names)) == len(names), f"the heuristics {', '.join(names)} do not all differ")
        require(all(map(str.isidentifier, names)), f"a term cannot name each of {', '.join(names)}")
    for file in bundled_terms(problem).values():
        api.load_term(file.read_text(encoding="utf-8"), problem)


class _Trial:
    """Of one instance. Each search adds its solutions and its bound, and no solution may beat any bound."""

    def __init__(self, instance: Instance, seed: int, folder: Path) -> None:
        self.instance, self.problem, self.seed, self.folder = instance, instance.problem, seed, folder
        self.found: list[Found] = []
        self.claims = Claims()

    def run(self) -> bool:
        with during("pickling"):
            copy = Instance(self.problem, pickle.loads(pickle.dumps(self.instance.data)))
        divers, twins = dict(self.divers(self.instance)), dict(self.divers(copy))
        for name, diver in divers.items():
            with during(f"descending by {name}"):
                require(diver.explore() == twins[name].explore(), UNREPEATABLE)
            self.found += diver.found
        for model in self.problem.models:
            self.compare_speeds(model)
        for term in self.terms():
            with during(term):
                self.search(term, copy)
        if self.found:
            self.check_files(max(self.found, key=lambda found: found.score))
        for name, diver in divers.items():
            self.rebuild(name, diver)
            self.claims.add(f"the root of {name}", bound=diver.root_bound)
        self.claims.add("a search", max((found.score for found in self.found), default=-math.inf))
        return bool(self.found)

    def divers(self, instance: Instance) -> Iterator[tuple[str, Diver]]:
        for model in self.problem.models:
            for variable, value in _pairings(model):
                name = f"{model.variables[variable].name} and {model.values[value].name}"
                with during(f"making the space of {name}"):
                    diver = Diver(instance, model, variable, value, self.seed)
                yield name, diver

    def terms(self) -> Iterator[str]:
        problem = self.problem
        for model in problem.models:
            variable = model.variables[0].name
            yield f"DFS({variable})"
            yield f"RESTART(LUBY(2), DFS(TIES({variable},50), UNIFORM), memory=true)"
            for fragment in problem.fragments:
                step = f"LNS({fragment.name},RANDOM(1,4),50, LDS(TIES({variable},50),0,2,0, backtracks=10))"
                yield f"DO(FIRST(DFS({variable})), LOOP(50, ACCEPT(LATE(5), {step})))"
        if problem.moves(self.instance.data):
            yield from ("MINCONFLICTS(0.1, sweeps=50)", "ERA(sweeps=50, report=true)")
        if problem.pricing and problem.master(self.instance.data):
            yield f"COLGEN(DFS({problem.pricing.variables[0].name}))"
        if "auto" not in bundled_terms(problem):
            yield "auto"
        for name, file in bundled_terms(problem).items():
            term = api.load_term(file.read_text(encoding="utf-8"), problem)
            if term.sort is Sort.BUILDER and not term.has_holes:
                yield name

    def search(self, term: str, copy: Instance) -> None:
        """At the plugin's own speed. The second run has the unpickled instance, and another number of workers."""
        has_team = "TEAM(" in str(api.load_term(term, self.problem))  # Its members are as many as the workers.
        first, second = (
            api.solve(term, instance, seed=self.seed, time_limit=SECONDS_OF_WORK, clock="work", workers=workers)
            for instance, workers in ((self.instance, 2 if has_team else 1), (copy, 2))
        )
        require(_course(first) == _course(second), UNREPEATABLE)
        problem, data = self.problem, self.instance.data
        score = -math.inf if first.solution is None else problem.score(data, first.solution)
        if first.solution is not None:
            self.found.append(Found(list(problem.encode(data, first.solution)), score))
        if first.status in ("optimal", "infeasible"):
            self.claims.add_proof(term, score)

    def compare_speeds(self, model: Model) -> None:
        with during(term := f"LDS({model.variables[0].name},0,2,0, backtracks=10)"):
            settings = Settings(seed=self.seed, clock="work")
            plain, fast = (api.prepare(term, self.instance, settings) for _ in range(2))
            fast.compile()
            as_python, as_compiled = ((result.nodes, result.objective) for result in (plain.search(), fast.search()))
            difference = f"its nodes and objective are {as_python} as Python, but {as_compiled} compiled"
            require(as_python == as_compiled, f"{difference}; is a float annotated int?")

    def check_files(self, found: Found) -> None:
        problem, data = self.problem, self.instance.data
        with during("encoding a plan and decoding it"):
            plan = accepted(self.instance, found.values, found.score)
            accepted(self.instance, list(problem.encode(data, pickle.loads(pickle.dumps(plan)))), found.score)
        with during("writing a plan and reading it"):
            api.write_solution(self.folder / "plan", self.instance, plan)
            score = problem.score(data, api.read_solution(self.folder / "plan", self.instance))
            require(close(score, found.score), f"its score changes from {found.score} to {score}")

    def rebuild(self, name: str, diver: Diver) -> None:
        """Each space must take the solutions of any other, and forget them again."""
        if not self.found or not self.problem.fragments:
            return
        fragmenter, stamp, is_ever_rebuilt = self.problem.fragmenter(self.instance.data), 0, False
        require(not obstacle(fragmenter), f"the fragmenter runs as Python: {obstacle(fragmenter)}")
        for (number, heuristic), step in product(enumerate(self.problem.fragments), range(STEPS)):
            found, solution, stamp = diver.rng.choice(self.found), Solution(), stamp + 1
            solution.values = IntList(found.values)
            fragment = Fragment(number, Stream(self.seed + stamp, "places"), Stream(self.seed + stamp, "dice"))
            solution.score, solution.stamp, fragment.stamp = found.score, 2 * stamp, 2 * stamp + 1
            fragment.amount, fragment.noise = 1.0 + step, step / STEPS
            with during(f"rebuilding the fragment {heuristic.name} by {name}"):
                require(fragmenter.select(solution, fragment) is not None, "`select` must return its work, or 0")
                is_ever_rebuilt |= diver.dive_in(solution, fragment) and (fragment.items.size > 0 or not found.values)
        require(is_ever_rebuilt, f"LNS can do nothing with {name}: `select` frees nothing, or `load` always fails")
        with during(f"descending by {name} after `load`"):
            diver.dive_from_root()
        self.found += diver.found


def _pairings(model: Model) -> list[tuple[int, int]]:
    """Each variable heuristic and each value heuristic, at least once."""
    variables, values = len(model.variables), len(model.values)
    return [(index % variables, index % values) for index in range(max(variables, values))]


def _course(result: Result) -> object:
    return result.status, result.nodes, result.backtracks, result.iterations, result.trace
