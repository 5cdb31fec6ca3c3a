"""What the search wants to know of a model: which variables are decisions, and which way each should go."""

from itertools import chain

import numpy as np

from salsa.kernel import Flags, Ints
from salsa.kernel.integers import Clause, Linear, PackedModel, Resource

from .ragged import Ragged
from .statement import Statement
from .translation import Translated

UNDEFINED = -1
# Pressures multiply along definitions.
MOST_PRESSURE = 1e100


class Structure:
    """A variable's `inputs` are those that it follows from. Its `pressure` is about what a unit of it adds to the
    score. A variable `is_slack` if it only has to keep above or below others, as a makespan does.

    All of this is a guess. It steers the search, and no answer rests on it.
    """

    def __init__(self, statement: Statement, translated: Translated, model: PackedModel) -> None:
        count, self.objective = len(model.lows), translated.objective
        self.numbers, self.is_open = np.array(translated.numbers, np.int64), model.lows < model.highs
        members, owners = model.members[model.is_open], model.owner[model.is_open]
        self.scopes, self.uses = (
            Ragged.by_key(owners, members, len(model.family)),
            Ragged.by_key(members, owners, count),
        )
        chosen, order = _choose_definitions(translated, self.is_open.tolist())
        rows = [translated.definitions[each][1] if each != UNDEFINED else {} for each in chosen]
        outputs = np.repeat(np.arange(count), list(map(len, rows)))
        inputs = np.fromiter(chain.from_iterable(rows), np.int64)
        self.inputs = Ragged.by_key(outputs[self.is_open[inputs]], inputs[self.is_open[inputs]], count)
        pressure = [0.0] * count
        pressure[self.objective] = 1.0 if statement.maximise else -1.0
        for variable in reversed(order):
            own = max(-MOST_PRESSURE, min(pressure[variable], MOST_PRESSURE))
            for each, slope in rows[variable].items() if own else ():
                pressure[each] += own * slope
        self.pressure = np.array(pressure)
        is_defined = np.array(chosen, np.int64) != UNDEFINED
        self.is_slack = self.find_slack(model, is_defined)
        is_free = self.is_open & ~is_defined & (np.arange(count) < len(self.numbers))
        self.is_decision = self.find_decisions(statement, is_free)
        self.is_slack &= ~self.is_decision
        self.decisions = np.flatnonzero(self.is_decision)

    def find_slack(self, model: PackedModel, is_defined: Flags) -> Flags:
        """Those under pressure that share no constraint with another such, and are only in inequalities."""
        is_pressed, constraints = self.is_open & (self.pressure != 0), len(model.family)
        members, owners = model.members[model.is_open], model.owner[model.is_open]
        leaves = np.bincount(owners[(is_pressed & ~is_defined)[members]], minlength=constraints)
        totals = np.bincount(owners[(is_pressed & is_defined)[members]], minlength=constraints)
        is_linear = np.isin(model.family, [model.families.index(Linear), model.families.index(Clause)])
        is_capacity = (model.family[owners] == model.families.index(Resource)) & (
            model.members[model.starts[owners, 0]] == members
        )
        is_harmless = is_capacity | (totals[owners] > 0) | (is_linear & (leaves == 1))[owners]
        is_slack: Flags = is_pressed & ~is_defined
        is_slack[members[~is_harmless]] = False
        # One that stands only in definitions is a decision, such as an item of a knapsack.
        is_slack &= np.bincount(members[is_capacity | (totals[owners] == 0)], minlength=len(is_slack)) > 0
        is_slack[self.objective] = not is_defined[self.objective]
        return is_slack

    def find_decisions(self, statement: Statement, is_free: Flags) -> Flags:
        """The annotated variables, if there are any, less those that follow from others."""
        is_annotated = np.zeros_like(is_free)
        is_annotated[self.of([variable.number for phase in statement.phases for variable in phase.variables])] = True
        is_annotated &= self.is_open
        is_annotated[self.objective] = False
        is_plain = is_free & ~self.is_slack
        if 4 * (is_annotated & is_plain).sum() > is_annotated.sum():
            return is_annotated & is_plain
        return next((flags for flags in (is_annotated, is_plain) if flags.any()), is_free)

    def of(self, numbers: list[int]) -> Ints:
        return self.numbers[np.array(numbers, np.int64)]


def _choose_definitions(translated: Translated, is_open: list[bool]) -> tuple[list[int], list[int]]:
    """One for each variable, or UNDEFINED, and an order in which inputs come first. A circle is cut at its first."""
    definitions, count = translated.definitions, len(is_open)
    chosen, lacking, readers = [UNDEFINED] * count, [0] * len(definitions), dict[int, list[int]]()
    is_output = [False] * count
    for number, (output, inputs) in enumerate(definitions):
        if output not in inputs:
            for each in inputs:
                if is_open[each]:
                    readers.setdefault(each, []).append(number)
                    lacking[number] += 1
            is_output[output] |= lacking[number] > 0
    order, is_known = [], [not flag for flag in is_open]
    sources = (variable for variable in range(count) if not is_output[variable])
    others = (variable for variable in range(count) if variable != translated.objective)
    for source in chain(sources, others, [translated.objective]):
        reached = [] if is_known[source] else [source]
        is_known[source] = True
        for variable in reached:
            for number in readers.get(variable, ()):
                lacking[number] -= 1
                output = definitions[number][0]
                if lacking[number] == 0 and not is_known[output]:
                    chosen[output], is_known[output] = number, True
                    reached.append(output)
        order += reached
    return chosen, order
