"""Sets as signed 64-bit words. Python and machine code give the same results."""

from salsa.kernel.glue import FALSE, instruction

__all__ = ["bit", "count", "lowest"]


@instruction(lambda builder, value: builder.shl(value.type(1), builder.and_(value, value.type(63))))
def bit(value: int) -> int:
    """The value's bit in its word, which is word number `value >> 6`."""
    return -(2**63) if value & 63 == 63 else 1 << int(value & 63)


@instruction(lambda builder, word: builder.cttz(word, FALSE))
def lowest(word: int) -> int:
    """The position of the first bit in a word that has one."""
    return (int(word) & -int(word)).bit_length() - 1


@instruction(lambda builder, word: builder.ctpop(word))
def count(word: int) -> int:
    return (int(word) % 2**64).bit_count()
