"""Column generation with a searched pricing problem (Junker and others, 3)."""

import math
from typing import Any, cast

import attrs

from salsa.errors import InputError
from salsa.kernel.routine import Routine
from salsa.language import Sort, choice, operator, subterm
from salsa.plugin import Instance, Model, PathSpace, Prices
from salsa.search.parts import Runner
from salsa.search.scope import Scope
from salsa.search.sorts import Search


@operator
class COLGEN(Search):
    """Column generation from the current solution, then a dive, a restricted MIP and branch-and-price.

    It ends with a proof, when its time is up, or when incomplete pricing leaves nothing more to try.
    """

    SORT = Sort.BUILDER
    BRED = False

    pricing: Search = subterm(Sort.BUILDER, "P", "searches for columns of negative reduced cost")
    branch: str = choice("branch", "with false, it ends before branch-and-price", "true", "false")
    report: str = choice("report", "list each round of pricing, with its nodes, in the result's notes", "false", "true")

    def wire(self, scope: Scope) -> Runner:
        from salsa.search.columns.driver import Driver
        from salsa.search.columns.pricer import Pricer

        instance, wiring = scope.wiring.instance, scope.wiring
        master, model = instance.problem.master(instance.data), instance.problem.pricing
        if master is None or model is None:
            raise InputError(f"COLGEN needs a master problem, which {instance.problem.name} does not offer")
        if not scope.neighbourhood.whole:
            raise InputError("COLGEN solves the whole problem, so it cannot stand inside LNS")
        prices, solutions = Prices(instance.data, len(master.open_costs)), list[tuple[list[int], float]]()
        own = wiring.supervisor.hire(scope.worker)
        own.least_legal = -math.inf
        own.announce = Routine(lambda: solutions.append((own.best.values.to_list(), own.best.score)))
        inner = attrs.evolve(wiring, instance=Instance(cast(Any, _Pricing((model,))), prices), is_pricing=True)
        search = scope.step(self.pricing, wiring=inner, worker=own, course=None, acceptance=None, remembered=None)
        wiring.needs_time_limit |= inner.needs_time_limit
        space = next((space for (worker, *_), space in wiring.spaces.items() if worker is own), None)
        network = space if master.is_network and isinstance(space, PathSpace) else None
        driver = Driver(
            instance, master, Pricer(scope.worker, prices, search, solutions), network, self.branch == "true"
        )
        if self.report == "true":
            log = driver.log = []
            wiring.findings.append(lambda: {"notes": tuple(log)})
        return driver.run


@attrs.frozen
class _Pricing:
    """All that wiring asks of a problem. It has no files, and none of the optional capabilities."""

    models: tuple[Model, ...]
    name, fragments, pricing = "pricing", (), None

    def size(self, prices: Prices) -> int:
        return len(prices.of_item)

    def moves(self, prices: Prices) -> None:
        return None

    def master(self, prices: Prices) -> None:
        return None
