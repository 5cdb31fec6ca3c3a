import pickle
from collections import Counter

import pytest

import salsa
from salsa.lab.plot import plot_run
from salsa.problems.roundrobin import RoundRobin
from salsa.problems.roundrobin.league import Game, League


def league(count):
    return salsa.Instance(RoundRobin(), League(tuple(f"T{number}" for number in range(count))))


def read(tmp_path, text):
    (tmp_path / "teams.txt").write_text(text, "utf-16")
    return salsa.read(tmp_path / "teams.txt", "roundrobin")


@pytest.mark.parametrize(
    ("term", "sizes"),
    [("auto", [2, 3, *range(5, 20)]), ("gomes", [2, 3, 5, 6, 7, 8, 10]), ("deterministic", [2, 3, 5, 6, 7, 8])],
)
def test_timetables_meet_the_five_rules_and_share_out_home_games(term, sizes):
    for count in sizes:
        games = salsa.solve(term, league(count), clock="work").solution
        assert (
            len({frozenset(game[2:]) for game in games}) == len({game[:2] for game in games}) == count * (count - 1) / 2
        )
        assert max(Counter((game.week, team) for game in games for team in game[2:]).values()) == 1
        assert max(Counter((game.period, team) for game in games for team in game[2:]).values()) <= 2
        assert max(Counter(game.home for game in games).values()) <= (count + 1) // 2


def test_only_the_papers_model_proves_that_four_teams_have_no_timetable():
    assert {salsa.solve(term, league(4)).status for term in ("auto", "gomes", "deterministic")} == {"infeasible"}
    assert salsa.solve("DFS(by_period)", league(4)).status == "unknown"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda games: games[1:], "never meet"),
        (lambda games: [*games, games[0]], "more than one game"),
        (lambda games: [games[0]._replace(week=6), *games[1:]], "not within the season"),
        (lambda games: [games[0]._replace(home="X"), *games[1:]], "no team 'X'"),
        (lambda _: [Game(1, 1, "T0", "T1"), Game(2, 2, "T1", "T0")], "T0 and T1 meet more than once"),
        (lambda _: [Game(1, 1, "T0", "T1"), Game(1, 2, "T2", "T0")], "T0 plays more than once in week 1"),
        (lambda _: [Game(week, 2, "T0", f"T{week}") for week in (1, 2, 3)], "T0 plays more than twice in period 2"),
    ],
)
def test_the_checker_names_each_rule(change, fault):
    with pytest.raises(salsa.InvalidSolution, match=fault):
        salsa.check(league(6), change(salsa.solve("auto", league(6)).solution))


def test_names_stay_text_and_each_team_has_a_bye(tmp_path):
    instance = pickle.loads(
        pickle.dumps(read(tmp_path, '# 2026\r\nTeams\r\n=Köln;\r\n\r\n 007 \r\n"Leeds, ""B"""\r\n$x$\r\nbye'))
    )
    assert instance.data.teams == ("=Köln", "007", 'Leeds, "B"', "$x$", "bye")
    result = salsa.solve("auto", instance)
    assert sorted(line.split(" | ")[-1] for line in result.notes[1:-1]) == sorted(instance.data.teams)
    for name in ("out.csv", "out.xlsx"):
        salsa.write_solution(tmp_path / name, instance, result.solution)
        assert salsa.solve("gomes", instance, start=tmp_path / name).solution == result.solution
    plot_run(result, instance, tmp_path / "out.svg")
    assert "$x$" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A\nB\n\n a\n", "teams.txt:4: the team 'a' is named twice, first in line 1"),
        ("A\n", "at least two"),
        ("A\tB\nC", ":1: .*tab"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, text)
