"""New terms from good ones: mutation and crossover."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import attrs

from salsa.errors import InputError
from salsa.lab.tuning import hybrids
from salsa.lab.tuning.grammar import Grammar
from salsa.lab.tuning.numbers import allowed, amount
from salsa.lab.tuning.parts import Path, children, parts, replaced, rewritten, without
from salsa.lab.tuning.patterns import Patterns, favourites_of
from salsa.language import Percent, Sort, Term
from salsa.language.parameters import Parameter
from salsa.language.printer import searches
from salsa.search.operators.accept import ACCEPT
from salsa.search.operators.anneal import ANNEAL
from salsa.search.operators.do import DO
from salsa.search.operators.lns import LNS
from salsa.search.operators.loop import LOOP
from salsa.search.operators.numbers import AUTO
from salsa.search.operators.pool import POOL
from salsa.search.operators.until import UNTIL
from salsa.search.sorts import Randomised

# How often an argument is changed, beside a number. One that has been left out is changed less often.
WEIGHTS, ABSENT_WEIGHT = {Sort.HEURISTIC: 3.0, Sort.CRITERION: 8.0}, 0.3
# A part that takes no time is changed as often as if it took this share.
LEAST_AIM = 0.05
NUDGE_CHANCE, NUDGE_DEVIATION = 0.75, 0.8
# How often a change applies to all the copies of a part.
EVERYWHERE_CHANCE = 0.8


class Place(NamedTuple):
    """`owner` is the nearest part around it."""

    path: Path
    value: Any
    parameter: Parameter
    role: str
    weight: float = 1.0
    owner: "Place | None" = None


class Share(NamedTuple):
    """A part's share of its term's time and of its improvements."""

    time: float = 1.0
    improvements: float = 1.0


def places(place: Place) -> Iterator[Place]:
    yield place
    owner = place if searches(place.value) else place.owner
    for slot in place.value.slots() if isinstance(place.value, Term) else ():
        held, parameter = getattr(place.value, slot.field), slot.parameter
        if held is None or slot.field in place.value.idle_fields() or not parameter.tuned:
            continue
        weight = WEIGHTS.get(parameter.sort, 1.0) * (ABSENT_WEIGHT if held in (0, slot.default) else 1.0)
        for index, value in enumerate(held if parameter.many else [held]):
            path = (*place.path, (slot.field, index))
            yield from places(Place(path, value, parameter, parameter.role or place.role, weight, owner))


def _steps(root: Place) -> list[Place]:
    return [place for place in places(root) if isinstance(place.value, LNS)]


def _mixture_of(step: Place) -> Place:
    """The outermost list of steps that holds it, or else the step itself."""
    found = place = step
    while place.owner and hybrids.is_mixture(place.owner.value):
        place = place.owner
        found = found if isinstance(place.value, LOOP) else place
    return found


def _uses_up_the_time(term: Any) -> bool:
    return isinstance(term, UNTIL) and term.seconds == Percent(100) and hybrids.has_steps(term)


def _only_climbs(term: Any) -> bool:
    """Whether it repeats steps, and accepts no worse solution."""
    kinds = {type(part) for _, part in parts(term)} if isinstance(term, UNTIL) else set()
    return LNS in kinds and ACCEPT not in kinds


class Breeder:
    """Each method may raise `InputError`, if what it tried is no term.

    The `shares` of the parent's parts aim it: it changes what takes the time, and drops what gains little for it.
    """

    def __init__(
        self, grammar: Grammar, patterns: Patterns | None = None, shares: Mapping[Term, Share] | None = None
    ) -> None:
        self.grammar, self.rng, self.shares = grammar, grammar.rng, shares or {}
        self.patterns = patterns or Patterns(grammar, [], [])
        self.favourites = favourites_of({part: share.time for part, share in self.shares.items()})

    def mutate(self, root: Place) -> Any:
        found = list(places(root))
        searching = [place for place in found if searches(place.value)]
        ways = [
            (9, self._changed, [place for place in found if not searches(place.value)]),
            (4, self._grafted, searching),
            (4, self._varied, list(dict.fromkeys(map(_mixture_of, _steps(root))))),
            (3, self._shortened, [place for place in searching if children(place.value)]),
            (3, self._accepting, [place for place in searching if _only_climbs(place.value)]),
            (1, self._wrapped, searching),
            (0.5, self._redrawn, searching),
        ]
        _, change, among = self.rng.choices(ways, [weight * bool(among) for weight, _, among in ways])[0]
        place = self._pick(among)
        return self._with(root, place, change(place))

    def cross(self, root: Place, donor: Place) -> Any:
        """A sub-term gives way to one that has a like place in the donor."""
        place = self._pick([place for place in places(root) if place.path and isinstance(place.value, Term)] or [root])
        gifts = [
            gift.value
            for gift in places(donor)
            if gift.parameter == place.parameter or (searches(gift.value) and type(gift.value) is type(place.value))
        ]
        gift = self.rng.choice(gifts or [place.value])
        if isinstance(gift, LNS) and hybrids.is_mixture(place.value) and self.grammar.chance(0.5):
            return self._with(root, mixture := _mixture_of(place), self._joined(mixture, gift))
        return self._with(root, place, gift)

    def hybrid(self, root: Place, sort: Sort) -> Any:
        """A known kind of step under a known criterion, after the parent's first builder or a known one."""
        if LNS not in self.patterns.known or not Sort.IMPROVER.admits(sort):
            return self._grafted(root)
        body = self.patterns.draw(LNS if self.grammar.chance(0.7) else ACCEPT.slots()[1].parameter, self.favourites)
        improver = UNTIL(Percent(100), ACCEPT(self._criterion(), body))  # type: ignore[arg-type]
        if sort is Sort.IMPROVER:
            return improver
        if isinstance(root.value, DO) and self.grammar.chance(0.5):
            return DO(root.value.builder, improver)
        return DO(self.patterns.draw(DO.slots()[0].parameter, self.favourites), improver)  # type: ignore[arg-type]

    def with_other_criterion(self, root: Place) -> Any:
        found = [each for each in places(root) if isinstance(each.value, ACCEPT) or _only_climbs(each.value)]
        if not found:
            raise InputError("it has no steps to accept")
        place = self._pick(found)
        return self._with(root, place, self._accepting(place))

    def with_each_heuristic(self, root: Place) -> Iterator[Any]:
        """A busy step beside its like for each other fragment, and with each other heuristic in its rebuild."""
        if not (steps := _steps(root)):
            return
        mixture = _mixture_of(place := self._pick(steps))
        for detail in places(place._replace(path=(), owner=None)):
            is_name = detail.parameter.sort is Sort.HEURISTIC and not isinstance(detail.value, Term)
            for name in dict.fromkeys(self.grammar.heuristics[detail.role]) if is_name else ():
                with suppress(InputError):
                    other = replaced(place.value, detail.path, name)
                    if detail.role == "fragment":
                        yield self._with(root, mixture, hybrids.joined(mixture.value, other, 2))
                    else:
                        yield self._with(root, place, other)

    def in_pools(self, root: Place) -> Iterator[Any]:
        """A busy loop of steps as the improver of a pool."""
        loops = [place for place in places(root) if hybrids.repeats_steps(place.value)]
        if loops and not any(isinstance(part, POOL) for _, part in parts(root.value)):
            step = self._pick(_steps(loop := self._pick(loops))).value
            builder = root.value.builder if isinstance(root.value, DO) else step.builder
            yield from (self._with(root, loop, pool) for pool in hybrids.in_pools(loop.value, builder, step))

    def with_each_exact_search(self, root: Place) -> Iterator[Any]:
        """Each known one gets the end of a loop that would use up the time."""
        held = [part for _, part in parts(root.value)]
        if loops := [place for place in places(root) if _uses_up_the_time(place.value)]:
            loop, known = self._pick(loops), hybrids.exact_searches(self.patterns.own)
            yield from (self._with(root, loop, hybrids.before(loop.value, each)) for each in known if each not in held)

    def with_reserve(self, root: Place) -> Iterator[Any]:
        """The list that holds the busiest step gets other kinds of step beside it."""
        if steps := _steps(root):
            mixture = _mixture_of(step := max(steps, key=lambda each: self._share(each.value).time))
            with suppress(InputError):
                wider = hybrids.with_reserve(mixture.value, step.value, self.grammar.instance.problem)
                yield replaced(root.value, mixture.path, wider)

    def with_restarted_start(self, root: Place) -> Iterator[Any]:
        if isinstance(root.value, DO):
            yield hybrids.with_restarted_start(root.value, self.grammar.instance.problem)

    def _pick(self, found: list[Place]) -> Place:
        def aim(place: Place) -> float:
            part = place if searches(place.value) else place.owner
            return LEAST_AIM + self._share(part and part.value).time

        return self.rng.choices(found, [place.weight * aim(place) for place in found])[0]

    def _share(self, part: Any) -> Share:
        return self.shares.get(part, Share())

    def _with(self, root: Place, place: Place, value: Any) -> Any:
        part = place if searches(place.value) else place.owner
        if part is None or not self.grammar.chance(EVERYWHERE_CHANCE):
            return replaced(root.value, place.path, value)
        changed = replaced(part.value, place.path[len(part.path) :], value)
        return rewritten(root.value, lambda each: changed if each == part.value else each)

    def _changed(self, place: Place) -> Any:
        value, parameter, grammar = place.value, place.parameter, self.grammar
        if parameter.sort is Sort.CRITERION:
            return self._criterion()
        if isinstance(value, Randomised) and grammar.chance(0.4):
            return value.heuristic
        if parameter.adapts and self.patterns.known and grammar.chance(0.15):
            return AUTO()
        if parameter.sort is Sort.NUMBER and not isinstance(value, Term) and grammar.chance(NUDGE_CHANCE):
            is_spread = parameter.drawn and parameter.share and grammar.chance(0.25)
            return grammar.spread(parameter, value) if is_spread else self._nudged(parameter, value)
        return grammar.draw(parameter, place.role)

    def _accepting(self, place: Place) -> Any:
        if isinstance(place.value, ACCEPT):
            return attrs.evolve(place.value, criterion=self._criterion())
        return attrs.evolve(place.value, body=ACCEPT(self._criterion(), place.value.body))

    def _criterion(self) -> Any:
        """Mostly temperatures that do not depend on the size of the instance, so that they carry over."""
        chance = self.rng.random()
        if chance < 0.3:
            return ANNEAL()
        if chance < 0.8:
            first = math.exp(self.rng.uniform(math.log(0.03), 0))
            last = first / math.exp(self.rng.uniform(math.log(3), math.log(30)))
            per = self.rng.choice(["element", "unit"])
            return ANNEAL(float(f"{first:.1g}"), float(f"{last:.1g}"), per=per)
        parameter = ACCEPT.slots()[0].parameter
        return self.patterns.draw(parameter, {}) if chance < 0.93 else self.grammar.draw(parameter)

    def _nudged(self, parameter: Parameter, value: float | Percent) -> float | Percent:
        span, step = allowed(parameter, value), self.rng.gauss(0, NUDGE_DEVIATION)
        if span.is_percentage:
            return span.argument(amount(value) + 30 * step)
        return span.argument((amount(value) + span.whole) * math.exp(step) - span.whole)

    def _grafted(self, place: Place) -> Any:
        """What a known term has in such a place."""
        if not place.path and place.parameter not in self.patterns.known and self.patterns.others:
            return self.patterns.filled(self.rng.choice(self.patterns.others), self.favourites)
        by_operator = place.parameter.many or isinstance(place.value, LNS)
        key = type(place.value) if by_operator else place.parameter
        return self.patterns.draw(key, self.favourites) if key in self.patterns.known else self._redrawn(place)

    def _varied(self, mixture: Place) -> Any:
        """With another kind of step."""
        place = self._pick(_steps(mixture))
        if LNS in self.patterns.known and self.grammar.chance(0.3):
            return self._joined(mixture, self._grafted(place))
        step = place._replace(path=(), owner=None)
        detail = self._pick([each for each in places(step) if each.parameter.role or each.parameter.adapts])
        return self._joined(mixture, replaced(place.value, detail.path, self._changed(detail)))

    def _joined(self, mixture: Place, step: Any) -> Term:
        return hybrids.joined(mixture.value, step, self.rng.choice([0, 1, 3, 8]))

    def _shortened(self, place: Place) -> Any:
        paths, held = zip(*children(place.value), strict=True)
        shares = [self._share(part) for part in held]
        if len(held) == 1 or self.grammar.chance(0.5):
            return self.rng.choices(held, [LEAST_AIM**2 + share.time for share in shares])[0]
        waste = [(LEAST_AIM + share.time) / (LEAST_AIM + share.improvements) for share in shares]
        return without(place.value, self.rng.choices(paths, waste))

    def _redrawn(self, place: Place) -> Any:
        return self.grammar.draw(place.parameter, place.role, depth=len(place.path))

    def _wrapped(self, place: Place) -> Any:
        # A criterion belongs inside the loop that it follows.
        is_whole = isinstance(place.value, DO | UNTIL) and not place.path
        wrappers = [each for each in self.grammar.wrappers(place.value.sort) if not (is_whole and each[0] is ACCEPT)]
        if not wrappers:
            raise InputError("nothing can hold it")
        usual = [wrapper for wrapper in wrappers if wrapper[0].__name__ in place.parameter.usual]
        operator, field = self.rng.choice(usual if usual and self.grammar.chance(0.6) else wrappers)
        given = {field: place.value} | ({"criterion": self._criterion()} if operator is ACCEPT else {})
        return self.grammar.apply(operator, place.parameter.sort, depth=len(place.path), **given)
