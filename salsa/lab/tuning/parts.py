"""The parts of a term, which are its sub-terms that search: what each did in some runs, and leaving some out."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any

import attrs

from salsa.errors import InputError
from salsa.lab.runs.job import Outcome
from salsa.language import Term, Variadic
from salsa.language.printer import searches
from salsa.search.operators.do import DO
from salsa.search.operators.pool import POOL
from salsa.search.operators.team import TEAM
from salsa.search.operators.until import UNTIL
from salsa.search.scope import fixed
from salsa.search.sorts import Randomised

# From the whole term down: each step is a field, and an index in it.
Path = tuple[tuple[str, int], ...]


@attrs.define
class Usage:
    """The sums of a part's rows in the runs' tables of sub-terms."""

    calls: int = 0
    seconds: float = 0.0
    improvements: int = 0


def children(term: Term, path: Path = ()) -> list[tuple[Path, Term]]:
    return [((*path, (slot.field, index)), held) for slot, index, held in term.arguments() if searches(held)]


def parts(term: Term, path: Path = ()) -> Iterator[tuple[Path, Term]]:
    """In reading order, the term itself first."""
    yield path, term
    for place, child in children(term, path):
        yield from parts(child, place)


def count_parts(term: Term) -> float:
    """One that stands several times counts once, as a file names it. Each of its `extras` counts half."""
    return sum(1 + len(extras(part)) / 2 for part in {part for _, part in parts(term)})


def extras(part: Term) -> dict[str, Any]:
    """The arguments that could be plainer, with those values: randomised heuristics, and optional numbers."""
    return {
        slot.field: held.heuristic if slot.parameter.role else slot.default
        for slot, _, held in part.arguments()
        if (isinstance(held, Term) if slot.parameter.role else slot.named_only and slot.parameter.tuned)
    }


def heuristic_of(given: object) -> object:
    """Without the noise on it."""
    return given.heuristic if isinstance(given, Randomised) else given


def usage(term: Term, outcomes: Iterable[Outcome]) -> dict[Path, Usage]:
    found = {path: Usage() for path, _ in parts(term)}
    for outcome in outcomes:
        rows = deque(outcome.subterms)
        for path, total in found.items():
            # The last branches of a TEAM have no rows if it has too few members.
            if rows and rows[0]["depth"] == len(path):
                row = rows.popleft()
                total.calls += row["calls"]
                total.seconds += row["seconds"]
                total.improvements += row["improvements"]
    return found


def without(term: Term, dropped: Collection[Path], unwrapped: Collection[Path] = (), path: Path = ()) -> Term | None:
    """An `unwrapped` part gives way to the last search that it holds. None if nothing is left.

    Raises `InputError` if what is left does not fit together.
    """
    if path in dropped:
        return None
    held = {place[-1]: without(child, dropped, unwrapped, place) for place, child in children(term, path)}
    left = [child for child in held.values() if child is not None]
    if path in unwrapped or (held and not left):
        return left[-1] if left else None
    if isinstance(term, TEAM):
        once = sum(held["branches", index] is not None for index in range(int(fixed(term.once))))
        named = term.named() | {"once": min(once, len(left) - 1)}
        return TEAM(*left, **named)  # type: ignore[arg-type]
    if isinstance(term, Variadic):
        return type(term)(*left, **term.named()) if len(left) > 1 else left[0]
    if len(left) == len(held):
        return attrs.evolve(term, **{field: child for (field, _), child in held.items()})
    # A pool that never recombines only builds and improves.
    return DO(*left) if isinstance(term, POOL) and len(left) == 2 else left[0]  # type: ignore[arg-type]


def pruned(term: Term, outcomes: Collection[Outcome]) -> Term:
    """Without the parts that ran in none of these runs."""
    dead = [path for path, used in usage(term, outcomes).items() if used.calls == 0]
    with suppress(InputError):
        return (without(term, dead) or term) if dead else term
    return term


def replaced(term: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    field, index = path[0]
    held = getattr(term, field)
    if isinstance(term, Variadic):
        parts, named = term.parts(), term.named()
        if field in {slot.field for slot in term.slots() if slot.named_only}:
            return type(term)(*parts, **named | {field: replaced(held, path[1:], value)})
        return type(term)(*parts[:index], replaced(parts[index], path[1:], value), *parts[index + 1 :], **named)
    return attrs.evolve(term, **{field: replaced(held, path[1:], value)})


def outlasts(part: Term, time_limit: float) -> bool:
    """Whether it has a time of its own, whose end no run within the limit shows."""
    return isinstance(part, UNTIL) and isinstance(part.seconds, int | float) and part.seconds >= time_limit


def rewritten(value: Any, change: Callable[[Term], Any]) -> Any:
    """Each sub-term is changed after those that it holds."""
    return change(value.mapped(lambda _, held: rewritten(held, change))) if isinstance(value, Term) else value
