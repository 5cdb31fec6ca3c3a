"""The same plugin as machine code: name the fields, and add `@compiled`."""

from attrs import evolve

from salsa.kernel import Ints, TrailedInts, compiled

from .plain import Neighbours, Tours, Tsp


@compiled
class FastTours(Tours):
    distance: Ints
    count: int
    following: TrailedInts
    is_freed: TrailedInts
    is_refuted: TrailedInts
    least_length: float


@compiled
class FastNeighbours(Neighbours):
    nearest: Ints


class FastTsp(Tsp):
    models = (evolve(Tsp.models[0], space=FastTours),)

    def fragmenter(self, distance: Ints) -> Neighbours:
        return FastNeighbours(distance)
