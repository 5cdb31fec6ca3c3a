"""A list of teams, and a timetable as a table."""

import re
import unicodedata
from pathlib import Path

import attrs

from salsa.errors import quote
from salsa.plugin import Lines, option, read_opening
from salsa.plugin.tables import Layout, TableOptions, read_table, write_table

from .league import Game, League, Timetable

# Beyond it, one propagation of the paper's model would overrun a time limit.
MOST_TEAMS = 64
HEADINGS = ("team", "teams", "name", "names", "team name", "team names")
TIMETABLE = Layout("timetable", ("week", "period", "home", "away"))
_FIRST_LINE = re.compile(r'(\s*# .*\n)*\s*"?team(s| names?| [0-9]+)?:?"?[,; ]*\n', re.IGNORECASE)
TINY = {"teams": 6}


@attrs.frozen
class GeneratorOptions:
    teams: int = option(12, "how many teams", low=2, high=MOST_TEAMS)


def looks_like_league(path: Path) -> bool:
    """Any list of names could be one, so only a first line such as `Teams` or `Team 1` counts."""
    return path.is_file() and _FIRST_LINE.match(read_opening(path)) is not None


def read_league(path: Path) -> League:
    lines, teams, line_of = Lines(path, most_megabytes=1), list[str](), dict[str, int]()
    for line in lines:
        name = unicodedata.normalize("NFC", line).rstrip(",;").rstrip()
        # A spreadsheet quotes a name that has a comma.
        if len(name) > 1 and name[0] == name[-1] == '"' and '"' not in name[1:-1].replace('""', ""):
            name = name[1:-1].replace('""', '"').strip()
        if not name or name.startswith("# ") or (not teams and name.lower().rstrip(":") in HEADINGS):
            continue
        if any(unicodedata.category(character) == "Cc" for character in name):
            raise lines.error(f"{quote(name)} has a tab or a control character; a line holds one name")
        if (first := line_of.setdefault(" ".join(name.casefold().split()), lines.number)) != lines.number:
            raise lines.error(f"the team {quote(name)} is named twice, first in line {first}")
        teams.append(name)
        if len(teams) > MOST_TEAMS:
            raise lines.error(f"the limit is {MOST_TEAMS} teams")
    if len(teams) < 2:
        raise lines.error("a league needs at least two teams, with a name on each line", 1)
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
