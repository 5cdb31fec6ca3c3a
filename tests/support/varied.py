"""Tiny instances of varied structure for each plugin, with all their plans: independent parts, forced moves, and
costs that are zero, negative or huge. Each function takes a seed.
"""

import itertools
import random
import sys
import tempfile
from pathlib import Path

import attrs
import numpy as np

import salsa
from salsa.plugin.discovery import load_problem
from salsa.problems.crew import Crew
from salsa.problems.crew.common import Options
from salsa.problems.gta import Gta
from salsa.problems.gta.posts import Department
from salsa.problems.roundrobin import RoundRobin
from salsa.problems.roundrobin.league import Game, League
from salsa.problems.routing import RoutingProblem
from salsa.problems.routing.data import RoutingData
from salsa.problems.satellite import Satellite
from salsa.problems.satellite.tasks import Pass
from salsa.problems.scheduling import SchedulingProblem
from salsa.problems.scheduling.data import SchedulingData
from salsa.problems.tail import Tail
from salsa.problems.tail.airline import Airline
from salsa.problems.tail.instance import Aircraft, Flight, Schedule
from tests.support import days, jobshop, months, schedules, semesters, tracks, workloads
from tests.support.networks import TinyNetwork
from tests.support.statements import TinyStatement
from tests.support.tiny import FAST_TSP, PLAIN_TSP

PRICE_LISTS = [
    [0],
    [0, 0, 1],
    [-9, -2, 0, 3, 7],
    [0.01, 0.02, 0.1, 1 / 7],
    [1e9, 1e9 - 1, 1e9 - 2],
    [1e9, 1e9 - 0.01, 0.01, 0.1],
    [-1e9, 1e9, 0.1, -0.3, 1 / 7],
    [1e9 - 1 / 7, 1e9 - 3 / 7, 1e9 - 20],
]


def pricer(rng, whole=False, most=1e9):
    scale = rng.choice([1, most / 1e9])
    prices = [price * scale if abs(price) > 1e8 else price for price in rng.choice(PRICE_LISTS)]
    return lambda: round(rng.choice(prices)) if whole else rng.choice(prices)


def read(text, problem, **options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny").write_text(text)
        return salsa.read(Path(folder, "tiny"), problem, options)


def tail(seed):
    rng = random.Random(seed)
    schedule, price = schedules.tiny(seed, rng.randint(1, 6), rng.randint(1, 3)).data.schedule, pricer(rng, most=1e12)
    if seed % 3:
        types = sorted({aircraft.type for aircraft in schedule.aircraft.values()})
        schedule.costs.update({pair: price() for pair in itertools.product(schedule.flights, types)})
    return salsa.Instance(Tail(), Airline(schedule)), [plan for plan, _ in schedules.all_plans(schedule)]


def tail_rules(seed):
    """With check intervals, penalties, or both."""
    rng = random.Random(seed)
    instance = schedules.planned(seed, rng.randint(2, 5), rng.randint(1, 3))
    return instance, [plan for plan, _ in schedules.all_plans(instance.data.schedule)]


def fleets(seed):
    """Families that never mix, each so crowded that it needs a search, and so alike that their decisions get the
    same numbers.
    """
    rng = random.Random(seed)
    whole, parts, price = Schedule({}, {}), [], pricer(rng) if seed % 3 == 0 else lambda: rng.randrange(100)
    size = rng.randint(2, 4)
    for family in "xy":
        part, kinds = Schedule({}, {}), [f"{family}{number}" for number in range(size)]
        part.aircraft.update({kind: Aircraft(kind, kind, "A", 0, 0) for kind in kinds})
        for number in range(rng.randint(2, size + 2)):
            name, start, allowed = f"{family}f{number}", rng.randrange(6), frozenset(rng.sample(kinds, 2))
            times = schedules.at(60 * start), schedules.at(60 * (start + rng.randint(1, 3)))
            part.flights[name] = Flight("A", "A", *times, name, allowed)
            part.costs.update({(name, kind): price() for kind in sorted(allowed)})
        parts.append(sorted(schedules.all_plans(part), key=lambda found: found[1])[:2])
        for table in ("aircraft", "flights", "costs"):
            getattr(whole, table).update(getattr(part, table))
    # The parts are independent, so only their best plans need to be combined.
    plans = [{name: tail for plan, _ in picks for name, tail in plan.items()} for picks in itertools.product(*parts)]
    return salsa.Instance(Tail(), Airline(whole)), plans


def crew_plans(task, holders):
    names = task.pairing_names
    return (dict(zip(names, picks, strict=True)) for picks in itertools.product(holders, repeat=len(names)))


def rosters(seed):
    rng = random.Random(seed)
    task, price = months.tiny_month(rng, Options(pricing=rng.choice(["path", "plain"]))), pricer(rng)
    if seed % 3:
        month = task.month
        month.costs.update({pair: price() for pair in itertools.product(month.crew, month.pairings)})
        month.pairings.update({name: attrs.evolve(duty, penalty=abs(price())) for name, duty in month.pairings.items()})
    return salsa.Instance(Crew(), task), crew_plans(task, [*task.crew_names, ""])


def chains(seed):
    rng = random.Random(seed)
    price = pricer(rng, whole=True) if seed % 3 else None
    task = months.tiny_chains(rng, Options(), price)
    return salsa.Instance(Crew(), task), crew_plans(task, task.crew_names)


def gta(seed):
    rng = random.Random(seed)
    semester = semesters.tiny(rng)
    if seed % 2:  # A department of its own.
        other = semesters.tiny(rng)
        for name, course in list(other.courses.items())[:2]:
            semester.courses[name * 2] = attrs.evolve(course, name=name * 2, bundle="", staff=1)
        preferences = {name: rng.randint(1, 5) for name in semester.courses if len(name) == 2}
        semester.gtas["W"] = attrs.evolve(other.gtas["X"], name="W", preferences=preferences)
    usable = {name: [who for who, gta in semester.gtas.items() if name in gta.preferences] for name in semester.courses}
    return salsa.Instance(Gta(), Department(semester)), semesters.plans(semester, usable)


def demands(seed):
    """A semester with pins and least loads."""
    rng = random.Random(seed)
    semester = semesters.with_demands((semesters.tiny if seed % 2 else semesters.crowded)(rng), rng)
    return salsa.Instance(Gta(), Department(semester)), semesters.plans(semester)


def satellite(seed):
    rng = random.Random(seed)
    options = {"sco": rng.random() < 0.7, "branching": rng.choice(["chronological", "dynamic"])}
    track = tracks.tiny(seed, rng.randint(1, 6), shortcuts=seed % 4 == 0, **options).data.track
    gains = rng.choice([[0], [0, 1], [1, 10**9], [10**9, 10**9 - 1]])
    for number, request in track.requests.items() if seed % 2 else ():
        track.requests[number] = request._replace(gain=rng.choice(gains))
    return salsa.Instance(Satellite(), Pass(track)), tracks.all_plans(track)


def csp(seed):
    network, partial = TinyNetwork(seed), seed % 2 == 1
    instance = read(network.text(), "csp", partial=partial, propagation=["arc", "forward"][seed // 2 % 2])
    solutions = network.solutions(partial)
    return instance, [{f"v{n}": value for n, value in enumerate(row) if value is not None} for row in solutions]


def integers(seed):
    tiny = TinyStatement(seed)
    return tiny.instance(), [plan for plan, _ in tiny.solutions()]


def sat(seed):
    rng = random.Random(seed)
    count, clauses = 0, []
    for size in rng.choice([[12], [5, 7], [4, 4, 4], [1, 2, 9]]):
        literals = [sign * variable for variable in range(count + 1, count + size + 1) for sign in (1, -1)]
        widths = rng.choice([[3], [4], [1, 2, *[3] * 9]])
        many = size * (rng.randint(6, 12) if widths == [4] else rng.randint(1, 5))
        clauses, count = clauses + [rng.choices(literals, k=rng.choice(widths)) for _ in range(many)], count + size
    text = f"p cnf {count} {len(clauses)}\n" + "".join(f"{' '.join(map(str, clause))} 0\n" for clause in clauses)
    rows = np.arange(2**count)
    for clause in clauses:
        rows = rows[np.any([rows >> abs(literal) - 1 & 1 == (literal > 0) for literal in clause], axis=0)]
    plans = [tuple(n if row >> n - 1 & 1 else -n for n in range(1, count + 1)) for row in rows[:3]]
    return read(text, "sat"), plans


def roundrobin(seed):
    league = League(tuple("ABCD"[: 2 + seed % 3]), rounds=1 + seed // 3 % 2, period_rule=seed // 6 % 2 == 0)
    games = list(itertools.combinations(league.teams, 2))
    slots = list(itertools.product(range(1, league.weeks + 1), range(1, league.periods + 1)))
    orders = itertools.permutations(slots, len(games))
    plans = ([Game(*slot, *game) for slot, game in zip(order, games, strict=True)] for order in orders)
    if league.rounds == 2:
        # No team plays twice in a week of either round. Who is at home in the first one is immaterial.
        halves = [plan for plan in plans if len({(g.week, team) for g in plan for team in g[2:]}) == 2 * len(games)]
        returns = [[Game(g.week + league.weeks, g.period, g.away, g.home) for g in half] for half in halves]
        plans = (first + second for first in halves for second in returns)
    return salsa.Instance(RoundRobin(), league), plans


def tsp(seed):
    rng = random.Random(seed)
    count, price = rng.randint(3, 5), pricer(rng, whole=True)
    distance = np.triu([[abs(price()) for _ in range(count)] for _ in range(count)], 1)
    problem = load_problem(str(FAST_TSP if seed % 4 else PLAIN_TSP))
    cities = sys.modules[type(problem).__module__].Cities.of(distance + distance.T)
    return salsa.Instance(problem, cities), ([0, *o] for o in itertools.permutations(range(1, count)))


def routing(seed):
    day = days.tiny_day(seed)
    cheapest = sorted(days.all_plans(day), key=lambda found: found[0])[:3]
    return salsa.Instance(RoutingProblem(), RoutingData(day)), [plan for _, plan in cheapest]


def scheduling(seed):
    workload = workloads.tiny_workload(seed, most_tasks=5)
    best = workloads.optimum(workload)
    return salsa.Instance(SchedulingProblem(), SchedulingData(workload)), [best[1]] if best else []


def shop(seed):
    instance = jobshop.job_shop(seed, 3, 2 + seed % 2)
    if seed % 3 == 0:  # The memory must then allow for decisions that change their meaning with the score to beat.
        instance.problem.models = (attrs.evolve(instance.problem.models[0], absolute=False),)
    return instance, jobshop.all_plans(instance.data)


KINDS = {
    make.__name__: make
    for make in (
        tail,
        tail_rules,
        fleets,
        rosters,
        chains,
        gta,
        demands,
        satellite,
        csp,
        integers,
        sat,
        roundrobin,
        tsp,
        routing,
        scheduling,
        shop,
    )
}
