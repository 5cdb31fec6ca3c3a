"""The base of a space whose whole state lies on a trail."""

from salsa.kernel import Trail


class TrailedSpace:
    """Make the state with `self.trail.ints` and `self.trail.floats`, and it is saved and restored."""

    trail: Trail
    work: int

    def __init__(self) -> None:
        self.trail, self.work = Trail(), 0

    def rewind(self) -> None:
        """Undo all since the last `rewind`, as `reset` and `load` must."""
        self.trail.restore_all()
        self.trail.save()

    def save(self) -> None:
        self.trail.save()

    def restore(self) -> None:
        self.trail.restore()
