"""A list of teams, and a timetable as a table."""

import unicodedata
from pathlib import Path

import attrs

from salsa.errors import InputError, quote
from salsa.plugin import option, read_text
from salsa.plugin.tables import Layout, TableOptions, read_table, write_table

from .league import Game, League, Timetable

# Beyond it, one propagation of the paper's model would overrun a time limit.
MOST_TEAMS = 64
HEADINGS = ("team", "teams", "name", "names")
TIMETABLE = Layout("timetable", ("week", "period", "home", "away"))


@attrs.frozen
class GeneratorOptions:
    teams: int = option(12, "how many teams", low=2, high=MOST_TEAMS)


def read_league(path: Path) -> League:
    teams, lines = list[str](), dict[str, int]()
    for number, line in enumerate(read_text(path, most_megabytes=1).split("\n"), start=1):
        name = unicodedata.normalize("NFC", line).strip().rstrip(",;").rstrip()
        # A spreadsheet quotes a name that has a comma.
        if len(name) > 1 and name[0] == name[-1] == '"' and '"' not in name[1:-1].replace('""', ""):
            name = name[1:-1].replace('""', '"').strip()
        if not name or name.startswith("# ") or (not teams and name.lower().rstrip(":") in HEADINGS):
            continue
        if any(unicodedata.category(character) == "Cc" for character in name):
            raise InputError(f"{path}:{number}: {quote(name)} has a tab or a control character; a line holds one name")
        if (first := lines.setdefault(" ".join(name.casefold().split()), number)) != number:
            raise InputError(f"{path}:{number}: the team {quote(name)} is named twice, first in line {first}")
        teams.append(name)
        if len(teams) > MOST_TEAMS:
            raise InputError(f"{path}:{number}: the limit is {MOST_TEAMS} teams")
    if len(teams) < 2:
        raise InputError(f"{path}:1: a league needs at least two teams, with a name on each line")
    return League(tuple(teams))


def write_league(options: GeneratorOptions, path: Path) -> None:
    path.write_text("".join(f"Team {number + 1}\n" for number in range(options.teams)), encoding="utf-8")


def read_timetable(path: Path) -> Timetable:
    """A row without an `away` team notes a bye."""
    return [
        Game(row.whole("week"), row.whole("period"), row.text("home", needed=True), row.text("away"))
        for row in read_table(path, TIMETABLE, TableOptions())
        if row.text("away")
    ]


def write_timetable(timetable: Timetable, path: Path) -> None:
    write_table(path, TIMETABLE.name, [TIMETABLE.required, *sorted(timetable)])
