"""Which of the aircraft that are there should take a trip."""

from salsa.kernel import IntList, compiled
from salsa.plugin import Choice, Heuristic

from .bound import Bound
from .flow import Flow
from .pricing import WITH_COSTS, WITHOUT_COSTS, Pricing

VARIABLES = (
    Heuristic(
        "cheapest", "the aircraft that a cheap fractional plan favours; that plan follows the decisions", steady=False
    ),
    Heuristic("safest", "the same, ignoring costs: the aircraft that leaves the most ways to go on", steady=False),
    Heuristic("regret", "the aircraft that raises the bound least; quick, for small neighbourhoods"),
    Heuristic("noisy_regret", "regret, with noise"),
)
CHEAPEST, SAFEST, REGRET, NOISY_REGRET = range(4)
VALUES = (
    Heuristic("favourite", "the variable heuristic's own order"),
    Heuristic("lenient", "the same, but it may make a draft, which overruns check intervals or mixes up own duties"),
)
FAVOURITE, LENIENT = range(2)

# The flow is balanced again once the decisions have moved this many aircraft from where it had them.
# Without costs it is spread wide, and changes less. Each failure lowers both toward the least.
MOST_SURPRISE, MOST_SURPRISE_WITHOUT_COSTS, LEAST_SURPRISE = 0.5, 4.0, 0.25
PATIENCE_AFTER_FAILURE = 0.95
# Beyond so many aircraft they grow with the fleet, since each balancing costs more and more airports share them.
LARGE_FLEET = 200
SWEEPS = 5
# It is balanced for this many trips an aircraft ahead.
HORIZON = 4
# Shares of the family's spread: the regret that halves a score, and the noise.
HALVING_REGRET = 0.1
NOISE = 0.1


@compiled
class Guide:
    pricing: Pricing
    flow: Flow
    bound: Bound
    is_flowing: bool
    surprise: float
    patience: float
    states: IntList

    def __init__(self, pricing: Pricing) -> None:
        self.pricing, self.flow, self.bound = pricing, pricing.flow, pricing.bound
        self.is_flowing, self.surprise, self.patience, self.states = False, 0.0, 1.0, IntList()

    def note_failure(self) -> None:
        self.patience = max(self.patience * PATIENCE_AFTER_FAILURE, LEAST_SURPRISE / MOST_SURPRISE_WITHOUT_COSTS)

    def forget_failures(self) -> None:
        self.patience = 1.0

    def purpose(self, heuristic: int) -> int:
        return WITHOUT_COSTS if heuristic == SAFEST else WITH_COSTS

    def is_stale(self, heuristic: int, trip: int) -> bool:
        most = max(
            LEAST_SURPRISE, self.patience * (MOST_SURPRISE_WITHOUT_COSTS if heuristic == SAFEST else MOST_SURPRISE)
        )
        most *= max(1.0, self.flow.network.entries.size / LARGE_FLEET)
        return heuristic <= SAFEST and (not self.is_flowing or self.surprise > most or trip < self.flow.first)

    def balance(self, heuristic: int, trip: int) -> None:
        """For planes in the `states`."""
        if not self.is_flowing:
            self.pricing.begin_guiding(self.purpose(heuristic))
        for _ in range(SWEEPS):
            self.flow.sweep(self.states, trip, min(self.flow.network.retired, trip + HORIZON * self.states.size))
        self.is_flowing, self.surprise = True, 0.0

    def note_move(self, state: int, trip: int, flies: bool) -> None:
        if self.is_flowing:
            stays = 1 / (1 + self.flow.odds(state, trip))
            self.surprise += stays if flies else 1 - stays

    def note_leaving(self, trip: int) -> None:
        if self.is_flowing:
            self.surprise += 1 / (1 + self.flow.odds_of_leaving(trip))

    def spread(self) -> float:
        return float(self.pricing.spread[self.flow.network.task.family] + 1e-9)

    def score(self, regret: float, variables: Choice) -> float:
        """For a regret above the least."""
        regret /= self.spread()
        if variables.heuristic == NOISY_REGRET:
            regret += NOISE * variables.stream.uniform()
        return float(1 / (1 + regret / HALVING_REGRET))

    def regret(self, state: int, trip: int) -> float:
        return self.bound.rise_by_flying(state, trip) - self.bound.rise_by_staying(state)
