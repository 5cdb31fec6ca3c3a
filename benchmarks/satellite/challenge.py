"""The challenge's instances with their published values."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import salsa
from benchmarks.common import SHARED, Cells, experiment, judge

INSTANCES = SHARED / "data" / "satellite" / "instances"

# Table 3 of Caseau (2006): his value, and the best in the challenge.
PUBLISHED = {
    "2_9_36": (10423440, 10423440),
    "2_9_66": (115710959, 115710959),
    "2_9_170": (191358231, 191358231),
    "3_8_155": (121680360, 121680360),
    "2_13_111": (558385351, 563597071),
    "4_17_186": (181302215, 185406780),
    "2_15_170": (708993780, 717239040),
    "3_25_22": (425971220, 425983220),
    "2_26_96": (970771000, 1005301900),
    "2_27_22": (940337410, 966056500),
}
CASEAU = {name: values[0] for name, values in PUBLISHED.items()}
BEST = {name: values[1] for name, values in PUBLISHED.items()}
SMALL, LARGE = list(PUBLISHED)[:4], list(PUBLISHED)[4:]
# The total is truncated, and the order of summation may move it by this much.
ROUNDING = 1


def file_of(name: str) -> Path:
    return INSTANCES / f"instance_{name}"


@cache
def load(name: str) -> salsa.Instance:
    return salsa.read(file_of(name))


def referee(name: str, plan: Any) -> int:
    return int(judge(file_of(name), load(name), plan))


def runs(terms: Any, names: Iterable[str], **settings: Any) -> Cells:
    return experiment(terms, {name: file_of(name) for name in names}, **settings)


def gap(name: str, value: float) -> float:
    """In percent. Beating the challenge's best counts as 0, so that it cannot hide a gap elsewhere."""
    return max(0.0, 100 * (1 - value / BEST[name]))
