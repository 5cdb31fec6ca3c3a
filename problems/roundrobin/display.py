"""The timetable as a table to print, with a row for each week."""

from typing import Any

from .breaks import fewest_breaks, runs
from .league import League, Timetable


def grid(league: League, timetable: Timetable, between: str) -> list[list[str]]:
    cells = {(week, period): f"{home}{between}{away}" for week, period, home, away in timetable}
    periods = sorted({period for _, period in cells})
    rows = [["week", *(f"period {period}" for period in periods), *["bye"] * (len(league.teams) % 2)]]
    for week in range(1, league.rounds * league.weeks + 1):
        resting = set(league.teams).difference(*(game[2:] for game in timetable if game[0] == week))
        rows.append([str(week), *(cells.get((week, period), "") for period in periods), *resting])
    return rows


def lines(league: League, timetable: Timetable) -> list[str]:
    rows = grid(league, timetable, " - ")
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [" | ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def summary(league: League, timetable: Timetable) -> str:
    breaks, longest = runs(game[2:] for game in sorted(timetable))
    fewest = fewest_breaks(len(league.teams), league.rounds)
    bound = "the fewest possible" if breaks == fewest else f"the lower bound is {fewest}"
    return f"breaks: {breaks} ({bound}); the longest run of home games or of away games: {longest}"


def plot(league: League, timetable: Timetable, axes: Any) -> None:
    rows = grid(league, timetable, "\n")
    style = {"ha": "center", "va": "center", "fontsize": min(10, 105 / len(rows)), "parse_math": False}
    for down, row in enumerate(rows):
        axes.axhspan(down - 0.5, down + 0.5, color="0.92" if down % 2 else "white", linewidth=0)
        for across, text in enumerate(row):
            axes.text(across, down, text, clip_on=True, **style)
    axes.set(xlim=(-0.5, len(rows[0]) - 0.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set_axis_off()
