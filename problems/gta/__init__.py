"""Assigning graduate teaching assistants to courses, after Guddeti and Choueiry (2004)."""

import math
from collections.abc import Mapping, Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

import attrs

from salsa.errors import InputError
from salsa.plugin import Baseline, Fragmenter, Model, Moves
from salsa.plugin.tables import TableOptions, TableProblem

from . import check, explain, files, fragments, generate, obstacles, orderings, plans, plot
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
    solution_layout = plans.PLAN
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    # The posts of a course are interchangeable, so an open one is nothing to keep.
    has_open_rows = False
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
        kept = sum(tuple(row) in data.baseline.rows for row in plan) if data.baseline else 0
        levels = check.preferences(data.semester, plan)
        return math.fsum(data.posts.reward + math.log(level) for level in levels) + kept * data.posts.change

    def objective(self, data: Department, score: float) -> list[float]:
        filled = int((score + 0.5) // data.posts.reward)
        return _objective(filled, score - filled * data.posts.reward)

    def encode(self, data: Department, plan: Plan) -> Sequence[int]:
        numbers = {name: number for number, name in enumerate(data.semester.gtas)}
        next_post = dict(zip(data.semester.courses, data.posts.first_post.tolist(), strict=False))
        values = [NONE] * self.size(data)
        pins = [(name, gta) for name, course in data.semester.courses.items() for gta in course.pins()]
        for course, gta in dict.fromkeys([*pins, *((course, gta) for course, gta in plan)]):
            if gta:
                values[next_post[course]] = numbers[gta]
                next_post[course] += 1
        return values

    def decode(self, data: Department, values: list[int]) -> Plan:
        courses, gtas = list(data.semester.courses), list(data.semester.gtas)
        return [
            (courses[c], "" if gta == NONE else gtas[gta]) for c, gta in zip(data.posts.course_of, values, strict=True)
        ]

    def assignments(self, data: Department, plan: Plan) -> Sequence[tuple[str, str]]:
        return [(course, gta or "") for course, gta in plan]

    def items(self, data: Department) -> Sequence[str]:
        return [name for name, course in data.semester.courses.items() if course.staff]

    def replanned(self, data: Department, baseline: Baseline) -> Department:
        return attrs.evolve(data, baseline=baseline)

    def score_unit(self, data: Department) -> float:
        return max(1.0, data.posts.change)

    def explain(self, data: Department) -> str:
        return obstacles.obstacle(data.semester) or (
            "no plan gives each GTA the min_load, within the capacities, times, pins, bundles and groups"
        )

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
