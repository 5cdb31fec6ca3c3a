"""A user's own rule: a short function that gives a cost."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs


@attrs.frozen
class Rule:
    function: Callable[..., Any]
    arrays: Mapping[str, Any]

    def __call__(self, subject: Any) -> float:
        return float(self.function(subject, **self.arrays))
