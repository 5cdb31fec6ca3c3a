"""The weights of the objective, and what they leave out."""

from collections.abc import Iterator, Mapping

import attrs

from salsa.errors import listed

from .instance import Weights, Workload

TERMS = tuple(attrs.fields_dict(Weights))


def weights_of(given: Mapping[str, float]) -> Weights:
    """Unless it is given a weight, the makespan counts only where nothing else does."""
    return Weights(**{"makespan": float(not any(given.values())), **given})


def spelt(weights: Weights) -> str:
    terms = [(name.replace("_", " "), weight) for name, weight in attrs.asdict(weights).items() if weight]
    return " + ".join(name if weight == 1 else f"{weight:g} * {name}" for name, weight in terms) or "0"


def doubts(workload: Workload, advice: str) -> Iterator[str]:
    """Data that do not count, and weights without data. `advice` shows how to give the term `{}` a weight."""
    tasks, weights = workload.tasks, workload.weights
    has_dues, has_costs = any(task.due is not None for task in tasks), _has_costs(workload)
    idle = {}
    if has_dues and not weights.tardiness:
        idle["due dates"] = "tardiness"
    if any(task.weight != 1 for task in tasks) and not (weights.tardiness or weights.flow_time):
        idle["tasks' weights"] = "tardiness" if has_dues else "flow_time"
    if has_costs and not weights.cost:
        idle["costs"] = "cost"
    if idle:
        ways = " or ".join(map(advice.format, dict.fromkeys(idle.values())))
        yield f"the objective is {spelt(weights)}, so the {listed(list(idle))} do not count; use {ways}"
    for term, data, is_there in (
        ("tardiness", "due dates", has_dues),
        ("setup", "setup times", bool(workload.setups)),
        ("cost", "costs", has_costs),
    ):
        if getattr(weights, term) and not is_there:
            yield f"{term} has a weight, but there are no {data}"


def _has_costs(workload: Workload) -> bool:
    return any(mode.cost for task in workload.tasks for mode in task.modes)
