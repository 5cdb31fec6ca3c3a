"""What the classes have in common with which users state a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from salsa.errors import InputError, InvalidSolution
from salsa.plugin.arguments import shown
from salsa.plugin.problem import Instance
from salsa.plugin.rules import Rule

Function = TypeVar("Function", bound=Callable[..., Any])


class Builder(ABC):
    """A `Stated` model that takes rules. A method that changes it sets `_instance` to None."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._rules: list[Rule] = []
        self._instance: Instance | None = None

    @abstractmethod
    def _build(self) -> Instance: ...

    def rule(self, function: Callable[..., Any] | None = None, /, **arrays: Any) -> Any:
        """Add `function(subject, **arrays)`, which gives an extra cost, or `math.inf` to forbid the subject.

        Write `@model.rule(due=array)` above the function, or call `model.rule(function, due=array)`.
        """

        def add(function: Function) -> Function:
            if not callable(function):
                raise InputError(f"a rule must be a function, not {shown(function)}; give its arrays by name")
            self._rules.append(Rule(function, arrays))
            self._instance = None
            return function

        return add if function is None else add(function)

    def as_instance(self) -> Instance:
        if self._instance is None:
            self._instance = self._build()
        return self._instance

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_instance": None}

    def _checked(self, result: Any, content: str) -> dict[Any, Any]:
        """The valid plan that a result or a solution holds. `content` describes a plan to the user."""
        instance = self.as_instance()
        plan = result.solution_for(instance) if hasattr(result, "solution_for") else result
        if plan is None:
            raise InvalidSolution("there is no solution")
        if not isinstance(plan, Mapping):
            raise InputError(f"expected a result, or a dict from {content}, not {shown(plan)}")
        instance.check(plan)
        return dict(plan)
