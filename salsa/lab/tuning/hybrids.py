"""Putting searches together: several kinds of step in one mixture, and a loop of steps in a larger frame."""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from salsa.errors import InputError
from salsa.lab.tuning.parts import children, heuristic_of, parts, rewritten
from salsa.language import Percent, Term
from salsa.plugin.discovery import AnyProblem
from salsa.search.operators.accept import ACCEPT
from salsa.search.operators.adapt import ADAPT
from salsa.search.operators.dfs import DFS
from salsa.search.operators.do import DO
from salsa.search.operators.first import FIRST
from salsa.search.operators.lds import LDS
from salsa.search.operators.lns import LNS
from salsa.search.operators.loop import LOOP
from salsa.search.operators.numbers import AUTO
from salsa.search.operators.pool import POOL
from salsa.search.operators.randomised import TIES
from salsa.search.operators.restart import RESTART
from salsa.search.operators.schedules import LUBY
from salsa.search.operators.sequence import THEN
from salsa.search.operators.until import UNTIL

# Shares of the time left: for the steps ahead of an exact search, and for the improvement of a pool's member.
STEPS_SHARE, MEMBER_SHARES = Percent(50), (Percent(3), Percent(10))
POOL_SIZE = 4
# These keep a reserve short. A plugin tends to list its best first.
RESERVE_FRAGMENTS, RESERVE_VARIABLES = 6, 3
# For a start that tries again: the backtracks of its first try, and the leeway that makes the tries differ.
START_CUTOFF, START_LEEWAY = 30, 20


def is_mixture(term: Any) -> bool:
    """Whether it is a step, or only shares out turns among steps."""
    is_sharing = isinstance(term, THEN | LOOP | ADAPT)
    return isinstance(term, LNS) or (is_sharing and all(is_mixture(part) for _, part in children(term)))


def joined(mixture: Any, step: Any, times: int) -> Term:
    """The step gets about one turn for so many `times` of the others. With 0, ADAPT decides.

    The mixture stays flat: in a nested one a step gets too few turns for a race to tell what it is worth.
    """
    if any(part == step for _, part in parts(mixture)):
        raise InputError("it has that step already")
    held: list[Any] = [*mixture.parts()] if isinstance(mixture, THEN | ADAPT) else [mixture]
    if isinstance(mixture, ADAPT):
        return ADAPT(*[*held, step], **mixture.named())
    if not times:
        return ADAPT(*[*map(_unlooped, held), step])
    if len(held) == 1:
        return THEN(*[_looped(times, mixture), step])
    turns = sum(each.times if isinstance(each, LOOP) and isinstance(each.times, int) else 1 for each in held)
    return THEN(*[*held, _looped(round(turns / times), step)])


def _unlooped(step: Any) -> Any:
    return step.body if isinstance(step, LOOP) else step


def _looped(times: int, step: Any) -> Any:
    return LOOP(times, step) if times > 1 else step


def repeats_steps(term: Any) -> bool:
    return isinstance(term, UNTIL) and is_mixture(term.body.body if isinstance(term.body, ACCEPT) else term.body)


def has_steps(term: Term) -> bool:
    return any(isinstance(part, LNS) for _, part in parts(term))


def with_greedy_start(term: Term) -> Term:
    """A builder ahead of steps takes no discrepancies. On a larger instance they could use up all the time."""

    def greedy(part: Term) -> Term:
        is_straying = isinstance(part, LDS) and part.discrepancies != 0
        return attrs.evolve(part, discrepancies=0, closeness=100) if is_straying else part  # type: ignore[call-arg]

    if isinstance(term, DO) and has_steps(term.improver) and not has_steps(term.builder):
        return DO(rewritten(term.builder, greedy), term.improver)
    return term


def with_restarted_start(term: DO, problem: AnyProblem) -> Term:
    """A start that could give up becomes restarts of the first heuristic. A plugin tends to list its best first."""
    if has_steps(term.builder) or any(isinstance(part, RESTART) for _, part in parts(term.builder)):
        return term
    name = problem.models[0].variables[0].name
    search = DFS(TIES(name if name.isidentifier() else 1, START_LEEWAY))
    return DO(FIRST(RESTART(LUBY(START_CUTOFF), search)), term.improver)


def exact_searches(terms: Iterable[Term]) -> list[Term]:
    """The searches without steps to which these terms give some of their time."""
    timed = (part.body for term in terms for _, part in parts(term) if isinstance(part, UNTIL))
    return [body for body in dict.fromkeys(timed) if not has_steps(body)]


def before(loop: UNTIL, search: Any) -> Term:
    """The steps go first, so they run even where the search ends with a proof. It takes the place of their pool."""
    steps = loop.body.improver if isinstance(loop.body, POOL) else loop.body
    steps = steps.body if isinstance(steps, UNTIL) else steps
    return THEN(UNTIL(STEPS_SHARE, steps), UNTIL(loop.seconds, search))  # type: ignore[call-arg, arg-type]


def with_reserve(mixture: Any, step: LNS, problem: AnyProblem) -> Term:
    """Beside the mixture stand the step's likes for the fragments and heuristics that it lacks.

    ADAPT gives them the time once the mixture stalls.
    """
    steps = [part for _, part in parts(mixture) if isinstance(part, LNS)]
    fragments = [each.name for each in problem.fragments if each.name not in {held.fragment for held in steps}]
    reserve: list[Any] = [attrs.evolve(step, fragment=name, size=AUTO()) for name in fragments[:RESERVE_FRAGMENTS]]
    if isinstance(step.builder, LDS):
        variable = heuristic_of(step.builder.variable)
        used = {heuristic_of(each.builder.variable) for each in steps if isinstance(each.builder, LDS)}
        models = [[each.name for each in model.variables] for model in problem.models]
        others = [name for names in models if variable in names for name in names if name not in used]
        rebuilds = [attrs.evolve(step.builder, variable=name) for name in others[:RESERVE_VARIABLES]]
        reserve += [attrs.evolve(step, builder=each) for each in rebuilds]
    if not reserve:
        raise InputError("it has each kind of step already")
    return ADAPT(mixture, ADAPT(*reserve) if len(reserve) > 1 else reserve[0])


def in_pools(loop: UNTIL, builder: Any, step: LNS) -> Iterator[Term]:
    """Many short runs of the loop, whose results are recombined in the way of this step."""
    for share in MEMBER_SHARES:
        pool = POOL(builder, step.builder, UNTIL(share, loop.body), size=POOL_SIZE, fragment=step.fragment)
        yield UNTIL(loop.seconds, pool)
