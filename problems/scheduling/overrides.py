"""The options that set the objective, the origin and the horizon."""

from contextlib import suppress

import attrs

from salsa.errors import InputError, quote

from .arguments import Clock, amount, whole
from .instance import LARGEST_NUMBER, Workload
from .objective import TERMS, doubts, weights_of
from .options import AUTO, Options
from .validation import completed

ADVICE = "--set {}=1"


def is_given(text: str) -> bool:
    return text.lower() not in (AUTO, "none", "")


def given_weights(options: Options) -> dict[str, float]:
    weights = {}
    for term in TERMS:
        try:
            if is_given(text := getattr(options, term)):
                weights[term] = amount(float(text), term)
        except ValueError:
            raise InputError(
                f"option {term} must be a number from 0 to {LARGEST_NUMBER:g}, not {quote(text)}"
            ) from None
    return weights


def whole_option(name: str, text: str) -> int:
    with suppress(ValueError):
        return whole(float(text), name)
    wanted = f"a whole number from 0 to {LARGEST_NUMBER:g}, or a date such as 2026-03-02 16:00"
    raise InputError(f"option {name} must be {wanted}, not {quote(text)}")


def overridden(workload: Workload, options: Options) -> Workload:
    """For the workload of a standard file, which has no setups and says nothing of these itself."""
    weights, horizon = given_weights(options), None
    if not (weights or is_given(options.origin) or is_given(options.horizon)):
        return workload
    try:
        clock = Clock(options.origin if is_given(options.origin) else None)
        if is_given(text := options.horizon):
            horizon = clock.limit(text, "horizon") if "-" in text[1:] else whole_option("horizon", text)
    except InputError:
        raise
    except ValueError as cause:
        raise InputError(f"option {cause}") from None
    workload = completed(attrs.evolve(workload, weights=weights_of(weights), origin=clock.origin), horizon=horizon)
    return attrs.evolve(workload, remarks=(*workload.remarks, *doubts(workload, ADVICE)))
