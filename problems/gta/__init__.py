"""Assigning graduate teaching assistants to courses, after Guddeti and Choueiry (2004)."""

import math
from collections.abc import Mapping, Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

from salsa.errors import InputError
from salsa.plugin import Fragmenter, Model, Moves
from salsa.plugin.tables import TableOptions, TableProblem

from . import check, explain, files, fragments, generate, orderings, plans, plot
from .instance import Plan
from .moves import PostMoves
from .posts import NONE, Department
from .space import PostSpace


class Gta(TableProblem[Department, Plan]):
    """Staff as many posts as possible with teaching assistants, then meet their preferences best."""

    name = "gta"
    maximise = True
    layouts = files.LAYOUTS
    options = files.Options
    models = (Model(PostSpace, orderings.VARIABLES, orderings.VALUES, absolute=True),)
    fragments = fragments.HEURISTICS
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    terms = resources("salsa.terms") / "gta"

    def read(self, path: Path, options: TableOptions) -> Department:
        return Department(files.read_semester(path, options), options)

    def sources(self, path: Path) -> Sequence[Path]:
        """A form's export may have any name."""
        try:
            form = files.layouts_for(path, TableOptions())[-1].name
        except InputError:
            return super().sources(path)
        return [*super().sources(path), *(file for file in path.glob("*") if file.stem == form)]

    def read_solution(self, data: Department, path: Path) -> Plan:
        return plans.read_plan(path, data.options)

    def write_solution(self, data: Department, plan: Plan, path: Path) -> None:
        plans.write_plan(data.semester, plan, path)

    def check(self, data: Department, plan: Plan) -> list[float]:
        levels = check.preferences(data.semester, plan)
        return _objective(len(levels), math.fsum(map(math.log, levels)))

    def score(self, data: Department, plan: Plan) -> float:
        return math.fsum(data.posts.reward + math.log(level) for level in check.preferences(data.semester, plan))

    def objective(self, data: Department, score: float) -> list[float]:
        filled = int((score + 0.5) // data.posts.reward)
        return _objective(filled, score - filled * data.posts.reward)

    def encode(self, data: Department, plan: Plan) -> Sequence[int]:
        numbers = {name: number for number, name in enumerate(data.semester.gtas)}
        next_post = dict(zip(data.semester.courses, data.posts.first_post.tolist(), strict=False))
        values = [NONE] * self.size(data)
        for course, gta in plan:
            if gta:
                values[next_post[course]] = numbers[gta]
                next_post[course] += 1
        return values

    def decode(self, data: Department, values: list[int]) -> Plan:
        courses, gtas = list(data.semester.courses), list(data.semester.gtas)
        return [
            (courses[c], "" if gta == NONE else gtas[gta]) for c, gta in zip(data.posts.course_of, values, strict=True)
        ]

    def size(self, data: Department) -> int:
        return len(data.posts.course_of)

    def fragmenter(self, data: Department) -> Fragmenter:
        return fragments.Fragments(data.posts)

    def moves(self, data: Department) -> Moves:
        return PostMoves(data.posts)

    def remarks(self, data: Department) -> Sequence[str]:
        return data.semester.remarks

    def notes(self, data: Department, plan: Plan) -> Sequence[str]:
        return explain.notes(data.semester, plan)

    def describe_conflicts(self, data: Department, choices: Mapping[int, int]) -> Sequence[str]:
        moves = PostMoves(data.posts)
        values = [moves.gta(post, choices[post]) if post in choices else NONE for post in range(self.size(data))]
        return list(explain.conflicts(data.semester, self.decode(data, values)))

    def generate(self, options: Any, seed: int, path: Path) -> None:
        files.write_semester(generate.generate(options, seed), path)

    def plot(self, data: Department, plan: Plan, axes: Any) -> None:
        plot.plot(data.semester, plan, axes)


def _objective(filled: int, logarithms: float) -> list[float]:
    return [filled, round(math.exp(logarithms / filled), 6) if filled else 0.0]
