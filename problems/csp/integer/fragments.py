"""What an LNS step frees in an integer model. Its items are decisions, from which the other variables follow."""

import numpy as np

from salsa.kernel import Flags, Floats, IntList, Ints, IntSet, Stream, compiled
from salsa.plugin import NOTHING, Fragment, Solution

from .. import heuristics as rules
from .encoding import Encoding
from .own_calls import OwnFragments
from .ragged import Ragged

TRIES, HOPS, DEEPEST = 6, 4, 30
# How many terms of a cost are compared.
RIVALS = 3


@compiled
class IntegerFragments:
    """Each heuristic adds a few variables at a time. Where it gets no further, variables at random make up the rest."""

    decisions: Ints
    is_decision: Flags
    scopes: Ragged
    uses: Ragged
    inputs: Ragged
    arrays: Ragged
    tasks: Ragged
    pressure: Floats
    lows: Ints
    highs: Ints
    objective: int
    own: OwnFragments
    freed: IntSet
    wanted: int
    ranking: IntList
    distance: Floats
    work: int

    def __init__(self, encoding: Encoding) -> None:
        structure, packed, timelines = encoding.structure, encoding.packed, encoding.timelines
        self.decisions, self.is_decision, self.objective = (
            structure.decisions,
            structure.is_decision,
            structure.objective,
        )
        self.scopes, self.uses, self.inputs = structure.scopes, structure.uses, structure.inputs
        self.pressure, self.lows, self.highs = structure.pressure, packed.lows, packed.highs
        rows = [structure.of([variable.number for variable in row]) for row in encoding.statement.rows]
        kept = [row[self.is_decision[row]] for row in rows]
        self.arrays = Ragged.of([row for row in kept if len(row) > 1] or [self.decisions])
        tasks = {task[0]: task for timeline in timelines for task in timeline.tasks if structure.is_open[task[0]]}
        self.tasks = Ragged.of([np.array(task, np.int64) for task in tasks.values()])
        self.own = OwnFragments(encoding.statement.fragments, structure.numbers)
        self.freed, self.wanted, self.work = IntSet(len(self.lows)), 0, 0
        self.ranking, self.distance = IntList(), np.zeros(max(len(self.lows), len(self.arrays.items)))

    def select(self, solution: Solution, fragment: Fragment) -> int:
        heuristic, values, dice = fragment.heuristic, solution.values, fragment.dice
        self.freed.clear()
        self.wanted, self.work = fragment.wanted(len(self.decisions)), 0
        if self.wanted == 0:
            return 0
        if heuristic == rules.TIME and self.tasks.count() > 0 and values.size == len(self.lows):
            self.add_window(values, fragment)
        elif heuristic == rules.TIME:
            self.add_close_values(values, fragment)
        elif heuristic == rules.NONZERO:
            self.add_nonzero(values, fragment)
        elif heuristic == rules.OWN and self.own.rules.exist:
            self.add_own(values, fragment)
        for attempt in range(2 * TRIES * self.wanted):
            if self.wanted <= 0:
                break
            if (
                heuristic == rules.ANY_VARIABLES
                or attempt > TRIES * (self.wanted + self.freed.size)
                or dice.uniform() < fragment.noise
            ):
                self.add(self.decisions[dice.below(len(self.decisions))])
            elif heuristic == rules.CONSTRAINT:
                self.add_constraint(fragment)
            elif heuristic == rules.SEGMENT:
                self.add_segment(fragment)
            elif heuristic == rules.VALUE:
                self.add_equal_values(values, dice)
            elif heuristic == rules.COSTLY and (self.freed.size == 0 or dice.below(2) == 0):
                self.add(self.costly(values, dice))
            else:
                self.add(self.neighbour(fragment))
            self.work += 60
        for index in range(self.freed.size):
            fragment.items.append(self.freed[index])
        return self.work

    def add(self, variable: int) -> None:
        if variable != NOTHING and self.is_decision[variable] and not self.freed.has(variable):
            self.freed.include(variable, True)
            self.wanted -= 1

    def anchor(self, fragment: Fragment) -> int:
        """A freed variable, or any decision to begin with."""
        if self.freed.size == 0:
            return int(self.decisions[fragment.places.below(len(self.decisions))])
        return self.freed[fragment.dice.below(self.freed.size)]

    def source(self, variable: int, dice: Stream) -> int:
        """A variable that this one follows from, and that follows from none."""
        for _ in range(DEEPEST):
            if self.is_decision[variable] or self.inputs.length(variable) == 0:
                break
            variable = self.inputs.draw(variable, dice)
        return variable

    def hop(self, variable: int, dice: Stream) -> int:
        """To a variable of one of its constraints. A short one ties them more closely."""
        if self.uses.length(variable) == 0:
            return variable
        one, other = self.uses.draw(variable, dice), self.uses.draw(variable, dice)
        return self.scopes.draw(one if self.scopes.length(one) <= self.scopes.length(other) else other, dice)

    def neighbour(self, fragment: Fragment) -> int:
        variable = self.anchor(fragment)
        for _ in range(HOPS if self.freed.size > 0 else 0):
            variable = self.hop(variable, fragment.dice)
            source = self.source(variable, fragment.dice)
            if self.is_decision[source] and not self.freed.has(source):
                return source
        return variable

    def add_constraint(self, fragment: Fragment) -> None:
        variable = self.hop(self.anchor(fragment), fragment.dice)
        if self.uses.length(variable) > 0:
            scope = self.scopes.row(self.uses.draw(variable, fragment.dice))
            first = fragment.dice.below(len(scope))
            for place in range(min(len(scope), 2 * self.wanted)):
                if self.wanted > 0:
                    self.add(self.source(scope[(first + place) % len(scope)], fragment.dice))

    def any_array(self, dice: Stream) -> Ints:
        return self.arrays.row(dice.below(self.arrays.count()))

    def add_segment(self, fragment: Fragment) -> None:
        """Half of the time, at the same place in each array that is as long."""
        dice, array = fragment.dice, self.any_array(fragment.dice)
        first, are_aligned = fragment.places.below(len(array)), dice.below(2) == 0 and self.arrays.count() < 100
        share = self.wanted if dice.below(2) == 0 else (self.wanted + 1) // 2
        rest = self.wanted - share
        for place in range(first, first + len(array)):
            if self.wanted <= rest:
                break
            self.add(array[place % len(array)])
            for other in range(self.arrays.count() if are_aligned else 0):
                if self.arrays.length(other) == len(array):
                    self.add(self.arrays.row(other)[place % len(array)])

    def add_equal_values(self, values: IntList, dice: Stream) -> None:
        """No value gives more than half, since a variable needs room to move to."""
        array = self.any_array(dice)
        first, most = dice.below(len(array)), min(self.wanted, (self.wanted + self.freed.size + 1) // 2)
        rest = self.wanted - most
        for place in range(first, first + len(array)):
            if self.wanted > rest and values[array[place % len(array)]] == values[array[first]]:
                self.add(array[place % len(array)])
        self.work += 3 * len(array)

    def add_close_values(self, values: IntList, fragment: Fragment) -> None:
        array = self.any_array(fragment.dice)
        centre = values[array[fragment.places.below(len(array))]]
        self.ranking.clear()
        for variable in array:
            self.ranking.append(variable)
            self.distance[variable] = abs(values[variable] - centre) + fragment.dice.uniform()
        self.ranking.sort_by(self.distance)
        for rank in range(min(self.wanted, len(array))):
            self.add(self.ranking[rank])
        self.work += 60 * len(array)

    def add_window(self, values: IntList, fragment: Fragment) -> None:
        """The starts are items even where they are no decisions, so that the space leaves them out of its order."""
        tasks, dice = self.tasks, fragment.dice
        centre = values[tasks.row(fragment.places.below(tasks.count()))[0]]
        self.ranking.clear()
        for task in range(tasks.count()):
            self.ranking.append(task)
            is_stray = dice.uniform() * tasks.count() < fragment.noise * self.wanted
            self.distance[task] = dice.uniform() + (0 if is_stray else abs(values[tasks.row(task)[0]] - centre))
        self.ranking.sort_by(self.distance)
        for rank in range(min(self.wanted, tasks.count())):
            for variable in tasks.row(self.ranking[rank]):
                self.add(self.source(variable, dice))
            self.freed.include(tasks.row(self.ranking[rank])[0], True)
        self.wanted, self.work = 0, self.work + 80 * tasks.count()

    def add_nonzero(self, values: IntList, fragment: Fragment) -> None:
        """Neighbours of each other, as far as the noise allows."""
        raised, dice = self.ranking, fragment.dice
        raised.clear()
        for variable in self.decisions:
            if values[variable] != self.lows[variable]:
                raised.append(variable)
        wanted, first, is_run = min(self.wanted, raised.size), fragment.places.below(raised.size), dice.below(2) == 0
        for place in range(first, first + wanted):
            variable = raised[place % raised.size if is_run else dice.below(raised.size)]
            for _ in range(0 if is_run or self.freed.size == 0 or dice.uniform() < fragment.noise else TRIES * TRIES):
                other = self.neighbour(fragment)
                if self.is_decision[other] and values[other] != self.lows[other] and not self.freed.has(other):
                    variable = other
                    break
            self.add(variable)
        for variable in self.decisions:
            if values[variable] == self.lows[variable]:
                self.add(variable)
        self.wanted, self.work = 0, self.work + 8 * len(self.decisions) + 500 * wanted

    def add_own(self, values: IntList, fragment: Fragment) -> None:
        self.work += self.own.pick(values, fragment, self.ranking)
        for index in range(self.ranking.size):
            self.add(self.source(self.ranking[index], fragment.dice))
        self.wanted = 0

    def costly(self, values: IntList, dice: Stream) -> int:
        """Down from the objective, each time to the worst of a few inputs."""
        variable = self.objective
        for _ in range(DEEPEST):
            if self.is_decision[variable]:
                break
            if self.inputs.length(variable) == 0:
                variable = self.hop(variable, dice)
                continue
            worst = self.inputs.draw(variable, dice)
            for _ in range(RIVALS - 1):
                rival = self.inputs.draw(variable, dice)
                worst = rival if self.loss(rival, values) > self.loss(worst, values) else worst
            variable = worst
        return variable

    def loss(self, variable: int, values: IntList) -> float:
        best = self.highs[variable] if self.pressure[variable] > 0 else self.lows[variable]
        return float(abs(self.pressure[variable] * (values[variable] - best))) if variable < values.size else 0.0
