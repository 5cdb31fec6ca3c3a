"""Round-robin timetables, as in Gomes, Selman and Kautz (1998)."""

from collections.abc import Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

from salsa.plugin import FiniteSpace, Model, Problem

from . import breaks, circle, display, files, slots
from .league import Game, League, Timetable

# Ends the values of a timetable that the user gave, whose weeks and venues must stay as they are.
AS_GIVEN = -1


class RoundRobin(Problem[League, Timetable]):
    """Let each team meet each other once, and play at most twice in any period (round-robin timetabling)."""

    name = "roundrobin"
    maximise = True
    models = (
        Model(circle.CircleSpace, circle.VARIABLES, circle.VALUES, exhaustive=False, absolute=True),
        Model(slots.SlotSpace, FiniteSpace.VARIABLES, slots.VALUES, absolute=True),
    )
    solution_layout = files.TIMETABLE
    options = files.Options
    generator_options = files.GeneratorOptions
    tiny = files.TINY
    writes_text = True
    terms = resources("salsa.terms") / "roundrobin"

    def recognises(self, path: Path) -> bool:
        return files.looks_like_league(path)

    def read(self, path: Path, options: files.Options) -> League:
        return files.read_league(path, options)

    def read_solution(self, data: League, path: Path) -> Timetable:
        return files.read_timetable(path, data.options)

    def write_solution(self, data: League, plan: Timetable, path: Path) -> None:
        files.write_timetable(plan, path)

    def check(self, data: League, plan: Timetable) -> None:
        data.check(plan)

    def objective(self, data: League, score: float) -> None:
        return None

    def encode(self, data: League, plan: Timetable) -> Sequence[int]:
        values = [len(data.teams)] * (2 * data.rounds * self.size(data))
        for week, period, home, away in plan:
            first = 2 * ((week - 1) * data.periods + period - 1)
            values[first : first + 2] = data.teams.index(home), data.teams.index(away)
        return [*values, AS_GIVEN]

    def decode(self, data: League, values: list[int]) -> Timetable:
        """The spaces store one round, of which the season is made here."""
        games = list(zip(values[::2], values[1::2], strict=False))
        weeks = [games[first : first + data.periods] for first in range(0, len(games), data.periods)]
        if values[-1] != AS_GIVEN:
            weeks = breaks.season(weeks, len(data.teams), data.rounds)
        return [
            Game(week, period, data.teams[home], data.teams[away])
            for week, pairs in enumerate(weeks, start=1)
            for period, (home, away) in enumerate(pairs, start=1)
            if max(home, away) < len(data.teams)
        ]

    def size(self, data: League) -> int:
        return data.weeks * data.periods

    def explain(self, data: League) -> str:
        return (
            f"with {len(data.teams)} teams, some team always plays more than twice in one period;"
            " --set period_rule=false drops that rule"
        )

    def remarks(self, data: League) -> Sequence[str]:
        return data.remarks

    def notes(self, data: League, plan: Timetable) -> Sequence[str]:
        return [*display.lines(data, plan), display.summary(data, plan)]

    def generate(self, options: Any, seed: int, path: Path) -> None:
        files.write_league(options, path)

    def plot(self, data: League, plan: Timetable, axes: Any) -> None:
        display.plot(data, plan, axes)
