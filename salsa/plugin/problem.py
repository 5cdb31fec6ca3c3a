"""A problem plugin: its files, its checker, and the spaces that it offers to the search."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar, cast

import attrs

from salsa.errors import InputError, InvalidSolution
from salsa.plugin.baseline import Baseline
from salsa.plugin.master import Master
from salsa.plugin.moves import Moves
from salsa.plugin.space import Fragmenter, Space
from salsa.plugin.transcript import Transcript

Data = TypeVar("Data")
Plan = TypeVar("Plan")

# A list when lexicographic, and None when any solution will do.
Objective = float | list[float] | None


def _as_terms_spell_it(name: str) -> str:
    return name.lower()


@attrs.frozen
class Heuristic:
    """Unless it is `steady`, it may choose otherwise when the search returns to a state, as when it learns."""

    name: str = attrs.field(converter=_as_terms_spell_it)
    meaning: str
    steady: bool = True


@attrs.frozen
class Model:
    """One way to branch on a problem. A term selects it by naming one of its variable heuristics.

    `exhaustive` promises that posting and refuting a decision together lose no solution. Only then does an
    exhausted tree count as a proof. `enumerates` promises that each solution is exactly one leaf, as COUNT needs.
    `absolute` promises that a decision's number means the same whatever was refuted or drawn before, as
    `variable == value` does. Restarts with memory then share more.
    """

    space: Callable[[Any], Space]
    variables: tuple[Heuristic, ...]
    values: tuple[Heuristic, ...] = (Heuristic("default", "the model's only value order"),)
    exhaustive: bool = True
    enumerates: bool = False
    absolute: bool = False


@attrs.frozen
class NoOptions:
    pass


class Problem(ABC, Generic[Data, Plan]):
    """`Data` is an instance as read, `Plan` a solution as users see it. Both must pickle.

    The first line of the subclass's docstring describes the problem to users.
    """

    name: ClassVar[str]
    maximise: ClassVar[bool]
    models: ClassVar[tuple[Model, ...]]
    fragments: ClassVar[tuple[Heuristic, ...]] = ()
    pricing: ClassVar[Model | None] = None
    options: ClassVar[type] = NoOptions
    generator_options: ClassVar[type] = NoOptions
    # The generator's options for an instance that `check_plugin` can search as Python.
    tiny: ClassVar[Mapping[str, object]] = {}
    terms: ClassVar[Traversable | None] = None
    # Whether a solution is always text or a table. A name such as plan.ods is then refused before the run.
    writes_text: ClassVar[bool] = False
    # For re-planning: whether an open item is a row of the old plan, so that covering it counts as a change.
    has_open_rows: ClassVar[bool] = True

    def all_models(self) -> tuple[Model, ...]:
        return (*self.models, self.pricing) if self.pricing else self.models

    @abstractmethod
    def read(self, path: Path, options: Any) -> Data:
        """Raise `InputError` with the place and the cause. Compiled code trusts what passes."""

    @abstractmethod
    def read_solution(self, data: Data, path: Path) -> Plan: ...

    @abstractmethod
    def write_solution(self, data: Data, plan: Plan, path: Path) -> None: ...

    @abstractmethod
    def check(self, data: Data, plan: Plan) -> Objective:
        """The objective, computed independently of the spaces. Raise `InvalidSolution` for a broken rule."""

    def encode(self, data: Data, plan: Plan) -> Sequence[int]:
        """The plan as the spaces store it. Needed, with `decode`, unless a plan is that list of integers."""
        return cast(Sequence[int], plan)

    def decode(self, data: Data, values: list[int]) -> Plan:
        return cast(Plan, values)

    def maximises_on(self, data: Data) -> bool:
        """For a problem whose instances differ in that. Otherwise `maximise` says it."""
        return self.maximise

    def objective(self, data: Data, score: float) -> Objective:
        """What a space's score or bound means to users."""
        return score if self.maximises_on(data) else -score

    def score(self, data: Data, plan: Plan) -> float:
        """The score that a space would give to this valid plan."""
        objective = self.check(data, plan)
        if isinstance(objective, list):
            raise NotImplementedError("a lexicographic problem defines its own `score` and `objective`")
        return 0.0 if objective is None else objective if self.maximises_on(data) else -objective

    def least_legal_score(self, data: Data) -> float:
        """No legal solution scores less. A space may give less to a draft, which breaks rules, for LNS to repair."""
        return -math.inf

    def fragmenter(self, data: Data) -> Fragmenter:
        """Needed if there are `fragments`."""
        raise InputError(f"{type(self).__name__} lists fragments, so it must define `fragmenter`")

    def differences(self, data: Data, first: list[int], second: list[int]) -> Sequence[int] | None:
        """For POOL: the items of a fragment that stand otherwise in the first stored solution than in the second.

        Without it POOL guesses that an item is a position in the solution, or a value of one that is a sequence.
        """
        return None

    def moves(self, data: Data) -> Moves | None:
        """Needed for MINCONFLICTS and ERA."""
        return None

    def master(self, data: Data) -> Master | None:
        """Needed for COLGEN, with `pricing`: a model whose space is made from `Prices`."""
        return None

    def assignments(self, data: Data, plan: Plan) -> Sequence[tuple[str, str]]:
        """For re-planning: the plan's rows, each an item with its holder or "". The plan may be an old one."""
        raise InputError(f"the {self.name} problem cannot be re-planned")

    def items(self, data: Data) -> Collection[str]:
        """For re-planning: the names of all that a plan gives to a holder."""
        raise InputError(f"the {self.name} problem cannot be re-planned")

    def replanned(self, data: Data, baseline: Baseline) -> Data:
        """The same instance with the same rules, but with the baseline's weights in `score` and in its spaces."""
        raise InputError(f"the {self.name} problem cannot be re-planned")

    def change_cost(self, data: Data) -> float | None:
        """For re-planning: the option of that name, if `read` has kept its options as `data.options`."""
        cost = getattr(getattr(data, "options", None), "change_cost", math.inf)
        return None if cost == math.inf else cost

    def score_unit(self, data: Data) -> float:
        """What ANNEAL's `per=unit` counts in. In a re-plan, the weight of a change lets a term anneal over changes."""
        return 1.0

    def describe_conflicts(self, data: Data, choices: Mapping[int, int]) -> Sequence[str]:
        """What stands between these variables of the `moves`, each with its choice, in the user's words."""
        return [f"variable {variable} is in conflict" for variable in choices]

    def remarks(self, data: Data) -> Sequence[str]:
        """What a user should know about how the instance was read, a line each."""
        return ()

    def notes(self, data: Data, plan: Plan) -> Sequence[str]:
        """What a user should know about the final solution, a line each."""
        return ()

    def size(self, data: Data) -> int:
        """The number of variables, which terms call SIZE."""
        raise InputError(f"the term uses SIZE, but the {self.name} problem does not count its variables")

    def explain(self, data: Data) -> str | None:
        """Why there is no solution, in the user's words. Asked only once that is proved."""
        return None

    def infeasible_text(self, data: Data) -> str | None:
        """What a solution file holds once it is proved that there is no solution, if its format can say that."""
        return None

    def auto_for(self, data: Data) -> str:
        """The name of the bundled term that `auto` stands for on this instance."""
        return "auto"

    def transcript_for(self, data: Data) -> Transcript | None:
        """For `--competition`: what writes one run in the lines that the problem's field expects."""
        return None

    def sources(self, path: Path) -> Sequence[Path]:
        """The files that `read` would read, which no output may replace."""
        return [path]

    def recognises(self, path: Path) -> bool:
        """Whether the file looks like this problem's, even if damaged: `read` then says what is wrong."""
        return False

    def generate(self, options: Any, seed: int, path: Path) -> None:
        raise InputError(f"the {self.name} problem has no generator")

    def plot(self, data: Data, plan: Plan, axes: Any) -> None:
        """Draw on Matplotlib axes."""
        axes.set_axis_off()


@attrs.frozen
class Instance:
    """An instance of some problem, read and validated."""

    problem: Problem[Any, Any]
    data: Any = attrs.field(repr=False)
    name: str = ""

    def check(self, plan: Any) -> Objective:
        """A checker that answers False, where it should raise, must not pass for one that gives an objective."""
        objective = self.problem.check(self.data, plan)
        if objective is False:
            raise InvalidSolution("the checker says False")
        return objective
