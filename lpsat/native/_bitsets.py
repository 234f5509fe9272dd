"""From bits to lists, with hardly a branch on the data, which no processor could predict.

A loop that keeps only some items always writes, and keeps what it wrote by moving on. So a list
needs room for SLACK more than it can hold.
"""

import numpy as np
from numpy import uint64 as u64
from numpy.typing import NDArray

from lpsat.compiler import inlined
from lpsat.native._vectors import bit_count, bitmask, load, lowest_bit, store, take

SLACK = 64

Indices = NDArray[np.uint32]
Words = NDArray[np.uint64]

# For each byte, the places of its set bits.
_PLACES = np.array(
    [[*(n for n in range(8) if byte >> n & 1), *[0] * 8][:8] for byte in range(256)], np.uint8
)
_FIRST = np.arange(8, dtype=np.uint32)


@inlined
def list_bits(words: Words, occupied: Words, count: int, queue: Indices, out: Indices) -> np.uint64:
    """Write the number of each set bit of the first ``count`` words, and return how many there are.

    ``occupied`` has a bit for each word that is not 0. Each round takes one bit from every word
    that has any left, so the words end as 0.
    """
    waiting = listed = u64(0)
    for start in range(0, count, 64):
        chosen = occupied[u64(start // 64)] & _below(count - start)
        for n in range(0, 64, 8):
            byte = chosen >> u64(n) & u64(255)
            store(
                queue,
                waiting,
                take(load(_FIRST, 0, 8), load(_PLACES, byte * u64(8), 8)) + (start + n),
            )
            waiting += bit_count(byte)
    while waiting:
        again = u64(0)
        for n in range(waiting):
            at = u64(queue[n])
            word = words[at]
            out[listed + n] = at * u64(64) + lowest_bit(word)
            word &= word - u64(1)
            words[at], queue[again] = word, at
            again += u64(word != u64(0))
        listed, waiting = listed + waiting, again
    return listed


@inlined
def keep_flagged(items: Indices, flags: NDArray[np.uint8], count: int) -> np.uint64:
    """Of the first ``count`` items, move those with a flag to the front; return their number."""
    kept = u64(0)
    for start in range(0, count, 64):
        chosen = bitmask(load(flags, start, 64) > 0) & _below(count - start)
        for n in range(0, 64, 8):
            byte = chosen >> u64(n) & u64(255)
            store(items, kept, take(load(items, start + n, 8), load(_PLACES, byte * u64(8), 8)))
            kept += bit_count(byte)
    return kept


@inlined
def _below(count: int) -> np.uint64:
    """A word with so many of its lowest bits set, from one to all."""
    return ~u64(0) >> u64(max(64 - count, 0))
