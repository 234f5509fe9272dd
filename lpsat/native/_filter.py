"""A Bloom filter of keys, which lets the join hold a half in a sixth of the memory of its records.

It never misses a key that was added, whatever its size. It may take an absent key for present.
"""

import random

import numpy as np
from numpy import uint64 as u64
from numpy.typing import NDArray

from lpsat.algebra import Ints
from lpsat.compiler import borrowing, inlined
from lpsat.native._tuning import CACHED_BYTES, PREFETCH_KEYS
from lpsat.native._vectors import aligned_zeros, prefetch

_MIXER = 0x9E3779B97F4A7C15
_MAX_WORDS = 1 << 32
_chance = random.Random(0)
_PATTERNS = np.array([sum(1 << n for n in _chance.sample(range(64), 4)) for _ in range(256)], u64)


class KeyFilter:
    """At 16 bits a key, about one absent key in 200 is taken for present."""

    def __init__(self, size: int) -> None:
        """``size`` is in bytes."""
        self._words = aligned_zeros((min(max(size // 8, 1), _MAX_WORDS),), np.uint64)

    def add(self, keys: Ints) -> None:
        """Not safe from several threads at once."""
        add_keys(self._words, keys)

    def partnered(self, keys: Ints) -> Ints:
        """The indices of the keys whose opposites may have been added."""
        indices = np.empty(len(keys), np.int64)
        return indices[: partnered_keys(self._words, keys, indices)]


@inlined
def _probe(key: int, words: int) -> tuple[np.uint64, np.uint64]:
    """One word, so one cache miss, and four bits in it: a pattern, turned by any of 64 steps."""
    mixed = u64(key) * u64(_MIXER)
    pattern, turn = _PATTERNS[mixed >> u64(24) & u64(255)], mixed >> u64(18) & u64(63)
    bits = pattern << turn | pattern >> (u64(64) - turn & u64(63))
    return ((mixed >> u64(32)) * u64(words)) >> u64(32), bits


@inlined
def _ask_ahead(words: NDArray[np.uint64], keys: Ints, n: int, sign: int) -> None:
    if words.nbytes > CACHED_BYTES and n + PREFETCH_KEYS < len(keys):
        prefetch(words, _probe(sign * keys[u64(n + PREFETCH_KEYS)], len(words))[0])


@borrowing
def add_keys(words: NDArray[np.uint64], keys: Ints) -> None:
    for n in range(len(keys)):
        _ask_ahead(words, keys, n, 1)
        at, bits = _probe(keys[n], len(words))
        words[at] |= bits


@borrowing
def partnered_keys(words: NDArray[np.uint64], keys: Ints, indices: Ints) -> int:
    count = 0
    for n in range(len(keys)):
        _ask_ahead(words, keys, n, -1)
        at, bits = _probe(-keys[n], len(words))
        if words[at] & bits == bits:
            indices[u64(count)] = n
            count += 1
    return count
