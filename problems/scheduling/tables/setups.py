"""Setup times: a row for each pair of families, or a matrix with a column for each."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from salsa.errors import InputError
from salsa.plugin.tables import Row, Table

from ..setups import Setups, check_families
from ..validation import MOST_SETUP_TIMES
from . import cells
from .times import Times

ANY = "*"

Pair = tuple[str, str]


def read_setups(
    table: Table, times: Times, machines: Mapping[str, int], families: Sequence[str]
) -> tuple[list[Setups], list[int | None]]:
    """With the position of each machine's. A row without a machine holds for all, unless one has its own."""
    given: dict[int | None, dict[Pair, int]] = {}
    for row in table:
        texts = cells.names(row, "machine", machines.__contains__)
        names = [row.known("machine", machines, "machine", row.label("machine", "machine", text)) for text in texts]
        owners: list[int | None] = [machines[name] for name in names if name] if names else [None]
        for pair, time in _entries(row, times):
            for owner in owners:
                if given.setdefault(owner, {}).setdefault(pair, time) != time:
                    row.refuse("from", f"has another setup time to {pair[1]} in an earlier row")
    try:
        check_families(len(families) if given else 0)
    except ValueError as cause:
        raise InputError(f"{table.grid.place}: {cause}") from None
    if len(given) * len(families) ** 2 > MOST_SETUP_TIMES:
        raise InputError(f"{table.grid.place}: the matrices may have at most {MOST_SETUP_TIMES:,} cells together")
    common = given.get(None, {})
    setups = [_setups([common, own], families) for own in given.values()]
    positions = {owner: position for position, owner in enumerate(given)}
    return setups, [positions.get(number, positions.get(None)) for number in range(len(machines))]


def _entries(row: Row, times: Times) -> Iterator[tuple[Pair, int]]:
    def family(text: str) -> str:
        return ANY if text in ("", ANY) else row.label("from", "family", text)

    table, first = row.table, family(row.text("from"))
    if "to" in table.columns or "duration" in table.columns:
        yield (first, family(row.text("to"))), times.length(row, "duration")
        return
    for index, title in enumerate(table.header):
        is_family = title and index not in table.columns.values() and index not in table.titles.hidden
        if is_family and not row.says_nothing(index):
            yield (first, family(title)), times.length(row, index)


def _setups(layers: Sequence[Mapping[Pair, int]], families: Sequence[str]) -> Setups:
    """`*` stands for any other family. A later layer overrides an earlier one, and a family's name overrides `*`."""
    named = {name for layer in layers for pair in layer for name in pair}
    known = {name: at for at, name in enumerate(name for name in families if name and named & {name, ANY})}
    matrix = np.zeros((len(known), len(known)), np.int64)
    for layer in layers:
        for (first, second), time in sorted(layer.items(), key=lambda item: (-item[0].count(ANY), item[0][0] != ANY)):
            if first in known and second in known:
                matrix[known[first], known[second]] = time
            elif all(name == ANY or name in known for name in (first, second)):
                diagonal = matrix.diagonal().copy()
                matrix[known.get(first, slice(None)), known.get(second, slice(None))] = time
                np.fill_diagonal(matrix, diagonal)
    return Setups(list(known), matrix)
