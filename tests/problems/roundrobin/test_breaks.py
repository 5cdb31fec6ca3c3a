import itertools

import pytest

import salsa
from salsa.problems.roundrobin import RoundRobin
from salsa.problems.roundrobin.breaks import fewest_breaks
from salsa.problems.roundrobin.league import Game, League
from salsa.testing import check_plugin


def league(count, **rules):
    return salsa.Instance(RoundRobin(), League(tuple(f"T{number}" for number in range(count)), **rules))


def patterns(games):
    """Each team's venues, such as HAAH."""
    teams = {team for game in games for team in game[2:]}
    return ["".join("AH"[game.home == team] for game in sorted(games) if team in game[2:]) for team in teams]


def breaks(games):
    return sum(one == other for pattern in patterns(games) for one, other in itertools.pairwise(pattern))


def longest(games):
    return max(len(list(run)) for pattern in patterns(games) for _, run in itertools.groupby(pattern))


@pytest.mark.parametrize("period_rule", [True, False])
def test_auto_has_the_fewest_breaks(period_rule):
    for count in {*range(2, 17)} - ({4} if period_rule else set()):
        result = salsa.solve("auto", league(count, period_rule=period_rule), clock="work", seed=count, workers=2)
        fewest = 0 if count % 2 else count - 2
        assert breaks(result.solution) == fewest
        assert result.notes[-1].startswith(f"breaks: {fewest} (the fewest possible)")
        assert result.notes[-1].endswith(f": {2 if fewest else 1}")


def test_the_bound_is_that_of_brute_force():
    games = salsa.solve("auto", league(4, period_rule=False)).solution
    choices = [(game, game._replace(home=game.away, away=game.home)) for game in games]
    assert min(map(breaks, itertools.product(*choices))) == fewest_breaks(4)


@pytest.mark.parametrize("count", range(5, 13))
def test_the_papers_model_has_few_breaks_too(count):
    for seed in range(3):
        result = salsa.solve("gomes", league(count), clock="work", seed=seed)
        assert breaks(result.solution) <= 2 * (count - 2)
        assert longest(result.solution) <= 2 + count % 2
        assert result.notes[-1].startswith(f"breaks: {breaks(result.solution)} (")
        assert result.notes[-1].endswith(f": {longest(result.solution)}")


@pytest.mark.parametrize("count", [2, 3, 4, 5, 6, 9, 10, 14])
def test_in_two_rounds_each_team_visits_each_other(count):
    instance = league(count, rounds=2, period_rule=count != 4)
    games = salsa.solve("auto", instance, clock="work").solution
    assert sorted(game[2:] for game in games) == sorted(itertools.permutations(instance.data.teams, 2))
    assert breaks(games) <= (1 if count % 2 else 2 * count)
    week_of = {game[2:]: game.week for game in games}
    assert min(abs(week - week_of[pair[::-1]]) for pair, week in week_of.items()) >= count - 2


def test_the_checker_holds_each_round_to_the_rules():
    instance = league(6, rounds=2)
    games = salsa.solve("auto", instance).solution
    last = games[-1]
    with pytest.raises(salsa.InvalidSolution, match=f"{last.away} is at home to {last.home} more than once"):
        salsa.check(instance, [*games[:-1], last._replace(home=last.away, away=last.home)])
    with pytest.raises(salsa.InvalidSolution, match="never meet in round 2"):
        salsa.check(instance, games[:-1])
    with pytest.raises(salsa.InvalidSolution, match="meet more than once in round 1"):
        salsa.check(instance, [Game(1, 1, "T0", "T1"), Game(5, 2, "T1", "T0")])
    with pytest.raises(salsa.InvalidSolution, match="T0 plays more than twice in period 1 in round 2"):
        salsa.check(instance, [Game(5 + other, 1, "T0", f"T{other}") for other in (1, 2, 3)])
    with pytest.raises(salsa.InvalidSolution, match="rounds=2"):
        salsa.check(league(6), games)


def test_four_teams_play_with_the_option_that_the_reason_names(tmp_path):
    (tmp_path / "teams.txt").write_text("Teams\nA\nB\nC\nD\n")
    assert "--set period_rule=false" in salsa.solve("auto", tmp_path / "teams.txt").reason
    instance = salsa.read(tmp_path / "teams.txt", options={"period_rule": "false", "rounds": "2"})
    assert len(salsa.solve("deterministic", instance).solution) == 12
    check_plugin("roundrobin", instance)


@pytest.mark.parametrize(("count", "rounds"), [(6, 1), (7, 1), (6, 2)])
def test_a_start_keeps_its_weeks_and_venues(count, rounds):
    instance = league(count, rounds=rounds)
    games = salsa.solve("auto", instance).solution
    mine = [Game(*game[:2], *sorted(game[2:], reverse=game.week > instance.data.weeks)) for game in games]
    result = salsa.solve("auto", instance, start=mine)
    assert result.solution == mine
    assert result.notes[-1].endswith(f": {longest(mine)}") and longest(mine) >= count - 1
