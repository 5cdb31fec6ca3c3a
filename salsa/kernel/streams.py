"""Number streams. The arithmetic never overflows 64 bits, so Python and machine code draw the same numbers."""

import hashlib
import struct

from salsa.kernel.jit import compiled

GENERATORS = ("random", "derandomized")

MODULUS = 2**32
MASK = MODULUS - 1
DRAWS_PER_INCREMENT = 64


@compiled
class Stream:
    """The numbers for one use, determined by the seed and the name of that use.

    `random` is Doty-Humphrey's SFC32. `derandomized` is Caseau's counter with a varying increment and a
    modulo (section 3.2), of which a few draws already cover a range evenly.
    """

    first: int
    second: int
    third: int
    rounds: int
    derandomized: bool
    counter: int
    increment: int
    draws: int

    def __init__(self, seed: int, use: str, generator: str = "random") -> None:
        digest = hashlib.blake2b(f"{seed} {use}".encode(), digest_size=16).digest()
        self.first, self.second, self.third, self.counter = struct.unpack("<4I", digest)
        self.derandomized = generator == "derandomized"
        self.rounds = self.increment = self.draws = 0

    def uniform(self) -> float:
        """A number in [0, 1)."""
        if not self.derandomized:
            return self._random_bits() / MODULUS
        if self.draws % DRAWS_PER_INCREMENT == 0:
            self.increment = self._even_increment()
        self.draws += 1
        self.counter = (self.counter + self.increment) & MASK
        return self.counter / MODULUS

    def below(self, count: int) -> int:
        """An integer from 0 to `count - 1`."""
        return int(self.uniform() * count)

    def _random_bits(self) -> int:
        bits = (self.first + self.second + self.rounds) & MASK
        self.rounds = (self.rounds + 1) & MASK
        self.first = self.second ^ (self.second >> 9)
        self.second = (self.third + (self.third << 3)) & MASK
        self.third = (((self.third << 21) | (self.third >> 11)) + bits) & MASK
        return bits

    def _even_increment(self) -> int:
        # Multiples of a continued fraction of ones and twos spread evenly, like those of the golden ratio.
        # Each stream draws its own fractions, so that two streams do not move in step.
        bits, fraction = self._random_bits(), 0.5
        for position in range(20):
            fraction = 1.0 / (1 + ((bits >> position) & 1) + fraction)
        return int(fraction * MODULUS)
