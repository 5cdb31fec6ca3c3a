"""What a dive or a branch has decided."""

from collections import Counter
from functools import cached_property

import attrs

from salsa.plugin import Column

# In place of a group, for an item that is in no column.
OPEN = -1


@attrs.frozen
class Restrictions:
    """`owners` gives an item to a group, and `bans` keep one from a group.

    A pair is two items and a flag: they are in one column or else in two (Ryan and Foster).
    """

    fixed: tuple[Column, ...] = ()
    owners: tuple[tuple[int, int], ...] = ()
    bans: tuple[tuple[int, int], ...] = ()
    pairs: tuple[tuple[int, int, bool], ...] = ()

    @cached_property
    def opened(self) -> list[int]:
        return [item for item, group in self.owners if group == OPEN]

    @cached_property
    def settled(self) -> set[int]:
        """The items that are no longer to be covered."""
        return {item for column in self.fixed for item in column.items}.union(self.opened)

    @cached_property
    def members_used(self) -> Counter[int]:
        return Counter(column.group for column in self.fixed)

    def barred(self, group: int) -> set[int]:
        """Besides the settled items."""
        owned = {item for item, owner in self.owners if owner != group}
        return owned.union(item for item, banned in self.bans if banned == group)

    def permitted(self, columns: list[Column]) -> list[bool]:
        barred = {group: self.settled | self.barred(group) for group in {column.group for column in columns}}
        return [
            barred[group].isdisjoint(items)
            and all(
                (a in items) == (b in items) if together else not (a in items and b in items)
                for a, b, together in self.pairs
            )
            for group, items, _ in columns
        ]
