"""Demands and capacities: one column each, or one for each dimension, as in `demand kg` and `capacity kg`."""

import math
import re

from salsa.errors import quote
from salsa.plugin.tables import Row, Table, key

# A column for each dimension, by its name. The only one may have none.
Columns = dict[str, str | int]


class Amounts:
    def __init__(self, visits: Table, vehicles: Table) -> None:
        demands, capacities = _columns(visits, "demand"), _columns(vehicles, "capacity")
        if len(demands) == len(capacities) == 1 and "" in (*demands, *capacities):
            (name,), demand, capacity = {*demands, *capacities} - {""} or {""}, *demands.values(), *capacities.values()
            demands, capacities = {name: demand}, {name: capacity}
        spelt = {key(name): name for name in capacities}
        for name in demands if capacities else ():
            if key(name) not in spelt:
                vehicles.refuse(f"there is no column {quote(f'capacity {name}'.strip())} for the visits' demand")
        if demands and not capacities:
            vehicles.remarks.append(f"{vehicles.grid.place}: there is no column capacity, so loads are unlimited")
        if capacities and not demands:
            visits.remarks.append(f"{visits.grid.place}: there is no column demand, so capacities do not matter")
        self.dimensions = tuple(capacities or demands)
        self._demands = {key(name): column for name, column in demands.items()}
        self._capacities = {key(name): column for name, column in capacities.items()}
        self._keys = list(map(key, self.dimensions))

    def demand(self, row: Row) -> tuple[float, ...]:
        return tuple(amount(row, self._demands.get(name), 0.0) for name in self._keys)

    def capacity(self, row: Row) -> tuple[float, ...]:
        return tuple(amount(row, self._capacities.get(name), math.inf) for name in self._keys)


def amount(row: Row, column: str | int | None, default: float) -> float:
    return default if column is None or row.says_nothing(column) else row.real(column, low=0)


def _columns(table: Table, word: str) -> Columns:
    columns: Columns = {}
    for index, title in enumerate(table.header):
        match = re.fullmatch(rf"{word}[\s_:(\[-]+(\w.*?)[)\]]?", title, re.IGNORECASE)
        if match and index in table.ignored and index not in table.titles.hidden:
            if key(match[1]) in map(key, columns):
                table.refuse(f"there are two columns {quote(title)}", index)
            columns[match[1]] = index
    return ({"": word} if word in table.columns else {}) | columns
