"""The plugin. A network of tables has a space of its own, which is quicker on them and allows partial assignments."""

from collections.abc import Mapping, Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

from salsa.errors import InputError
from salsa.plugin import Fragmenter, Model, Moves, Problem, Space, Transcript

from . import check, explain, files, flatzinc, fragments, generate, heuristics, partial
from .encoding import OPEN, Options, Puzzle
from .integer import check as integer_check
from .integer.model import IntegerModel
from .integer.statement import Statement
from .moves import NetworkMoves
from .network import Assignment, Network

Data = Puzzle | IntegerModel


def _make_space(data: Data) -> Space:
    if isinstance(data, Puzzle):
        return partial.make_space(data)
    from .integer.space import IntegerSpace  # Every run imports this file, and few need the propagators.

    return IntegerSpace(data.encoding)


def _written(data: Data) -> Network | Statement:
    return data.network if isinstance(data, Puzzle) else data.statement


class Csp(Problem[Data, Assignment]):
    """Give each integer variable a value so that all constraints hold, and optimise (XCSP, FlatZinc or Python)."""

    name = "csp"
    maximise = True
    models = (Model(_make_space, heuristics.VARIABLES, heuristics.VALUES, enumerates=True, absolute=True),)
    fragments = heuristics.FRAGMENTS
    options = Options
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    terms = resources("salsa.terms") / "csp"

    def recognises(self, path: Path) -> bool:
        return files.looks_like_xcsp(path) or flatzinc.looks_like_flatzinc(path)

    def read(self, path: Path, options: Options) -> Data:
        is_flat = flatzinc.looks_like_flatzinc(path)
        written = flatzinc.read_model(path) if is_flat else files.read_model(path, narrow=not options.general)
        if isinstance(written, Network):
            return Puzzle(written, options)
        if options.partial or options.propagation != Options().propagation:
            raise InputError(
                f"{path}: the options partial and propagation are for tables and allDifferent alone, in XCSP"
            )
        model = IntegerModel(written)
        _ = model.encoding  # What cannot be translated is a fault of the file.
        return model

    def read_solution(self, data: Data, path: Path) -> Assignment:
        if isinstance(written := _written(data), flatzinc.FlatModel):
            return flatzinc.read_assignment(written, path)
        return files.read_assignment(written, path, isinstance(data, Puzzle) and data.options.partial)

    def write_solution(self, data: Data, plan: Assignment, path: Path) -> None:
        if isinstance(written := _written(data), flatzinc.FlatModel):
            flatzinc.write_assignment(written, plan, path)
        else:
            files.write_assignment(written, plan, path, None if isinstance(data, Puzzle) else data.objective(plan))

    def transcript_for(self, data: Data) -> Transcript:
        written = _written(data)
        return flatzinc.transcript(written) if isinstance(written, flatzinc.FlatModel) else files.transcript(written)

    def auto_for(self, data: Data) -> str:
        return "auto" if isinstance(data, Puzzle) else "satisfy" if data.statement.objective is None else "optimise"

    def check(self, data: Data, plan: Assignment) -> int | None:
        if isinstance(data, IntegerModel):
            return integer_check.check(data.statement, data.statement.settled(plan))
        check.check(data.network, plan, data.options.partial)
        return self.objective(data, len(plan))

    def maximises_on(self, data: Data) -> bool:
        return isinstance(data, Puzzle) or data.statement.maximise

    def score(self, data: Data, plan: Assignment) -> float:
        if isinstance(data, Puzzle):
            return float(len(plan) * data.options.partial)
        return float((data.objective(plan) or 0) * (1 if data.statement.maximise else -1))

    def objective(self, data: Data, score: float) -> int | None:
        has_one = data.options.partial if isinstance(data, Puzzle) else data.statement.objective is not None
        return int(score if self.maximises_on(data) else -score) if has_one else None

    def encode(self, data: Data, plan: Assignment) -> Sequence[int]:
        if isinstance(data, IntegerModel):
            plan = data.statement.settled(plan)
            return [plan[variable.name] for variable in data.statement.variables]
        return [
            1 + int(data.encoding.values(variable).searchsorted(plan[name])) if name in plan else OPEN
            for name, variable in data.network.numbers.items()
        ]

    def decode(self, data: Data, values: list[int]) -> Assignment:
        if isinstance(data, IntegerModel):
            return {variable.name: values[variable.number] for variable in data.statement.variables}
        return {
            name: int(data.encoding.values(variable)[values[variable] - 1])
            for name, variable in data.network.numbers.items()
            if values[variable] != OPEN
        }

    def differences(self, data: Data, first: list[int], second: list[int]) -> Sequence[int] | None:
        if isinstance(data, Puzzle):
            return None
        return [each for each in data.encoding.structure.decisions.tolist() if first[each] != second[each]]

    def size(self, data: Data) -> int:
        return len(data.network.domains if isinstance(data, Puzzle) else data.encoding.structure.decisions)

    def remarks(self, data: Data) -> Sequence[str]:
        return () if isinstance(data, Puzzle) else data.statement.remarks

    def explain(self, data: Data) -> str | None:
        return (
            next(explain.plain_causes(data.network), None) if isinstance(data, Puzzle) else data.encoding.contradiction
        )

    def fragmenter(self, data: Data) -> Fragmenter:
        if isinstance(data, Puzzle):
            return fragments.Fragments(data.encoding.arcs)
        from .integer.fragments import IntegerFragments

        return IntegerFragments(data.encoding)

    def moves(self, data: Data) -> Moves | None:
        return NetworkMoves(data) if isinstance(data, Puzzle) else None

    def describe_conflicts(self, data: Data, choices: Mapping[int, int]) -> Sequence[str]:
        assert isinstance(data, Puzzle), "only a network has moves"
        moves = NetworkMoves(data)
        values = [moves.value_of(each, choices[each]) if each in choices else OPEN for each in range(self.size(data))]
        return list(check.broken(data.network, self.decode(data, values)))

    def generate(self, options: Any, seed: int, path: Path) -> None:
        generate.write_random_network(options, seed, path)
