"""A list of teams, and a timetable as a table."""

import re
from pathlib import Path

import attrs

from salsa.plugin import option, read_opening
from salsa.plugin.tables import Layout, TableOptions, read_table, write_table

from .league import Game, League, Timetable
from .teams import MOST_TEAMS, read_teams

TIMETABLE = Layout(
    "timetable",
    ("week", "period", "home", "away"),
    synonyms={"week": "round", "home": "home team", "away": "away team, visitor"},
)
_FIRST_LINE = re.compile(r'(\s*# .*\n)*\s*"?team(s| names?| [0-9]+)?:?"?[,; ]*\n', re.IGNORECASE)
TINY = {"teams": 6}


@attrs.frozen
class Options:
    encoding: str = option("auto", "of files that are not Unicode, such as cp1250")
    columns: str = option("auto", "other headers, as HEADER=team or HEADER=solution.COLUMN, with commas")
    rounds: int = option(1, "how often each two teams meet; with 2, once at the home of each", low=1, high=2)
    period_rule: bool = option(True, "no team plays more than twice in one period of a round")


@attrs.frozen
class GeneratorOptions:
    teams: int = option(12, "how many teams", low=2, high=MOST_TEAMS)


def looks_like_league(path: Path) -> bool:
    """Any list of names could be one, so only a first line such as `Teams` or `Team 1` counts."""
    return path.is_file() and _FIRST_LINE.match(read_opening(path)) is not None


def read_league(path: Path, options: Options | None = None) -> League:
    options = options or Options()
    table_options = TableOptions(encoding=options.encoding, columns=options.columns)
    teams, remarks = read_teams(path, table_options)
    return League(teams, table_options, remarks, rounds=options.rounds, period_rule=options.period_rule)


def write_league(options: GeneratorOptions, path: Path) -> None:
    path.write_text("".join(f"Team {number + 1}\n" for number in range(options.teams)), encoding="utf-8", newline="\n")


def read_timetable(path: Path, options: TableOptions | None = None) -> Timetable:
    """A row without an `away` team notes a bye."""
    with read_table(path, TIMETABLE, options or TableOptions()) as table:
        return [
            Game(row.whole("week"), row.whole("period"), row.text("home", needed=True), row.text("away"))
            for row in table
            if row.text("away")
        ]


def write_timetable(timetable: Timetable, path: Path) -> None:
    write_table(path, TIMETABLE.name, [TIMETABLE.required, *sorted(timetable)])
