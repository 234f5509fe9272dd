"""Lists made from bits, against NumPy's, at every kind of end."""

import numba
import numpy as np
import pytest

from lpsat.native._bitsets import SLACK, keep_flagged, list_bits

COUNTS = (1, 7, 8, 63, 64, 65, 200, 256)


@numba.njit
def listed(words, occupied, count, queue, out):
    return list_bits(words, occupied, count, queue, out)


@numba.njit
def kept(items, flags, count):
    return keep_flagged(items, flags, count)


@pytest.mark.parametrize("density", [0, 0.01, 0.5, 1])
def test_set_bits_are_listed_up_to_the_count(density):
    bits = np.random.default_rng(0).random(256 * 64) < density
    for count in COUNTS:
        words = np.packbits(bits, bitorder="little").view(np.uint64)
        occupied = np.packbits(words != 0, bitorder="little").view(np.uint64)
        queue, out = np.zeros(256 + SLACK, np.uint32), np.zeros(len(bits) + SLACK, np.uint32)
        found = listed(words, occupied, count, queue, out)
        assert sorted(out[:found]) == np.flatnonzero(bits[: 64 * count]).tolist()


@pytest.mark.parametrize("density", [0, 0.3, 1])
def test_flagged_items_move_to_the_front_in_order(density):
    flags = (np.random.default_rng(0).random(256 + SLACK) < density).astype(np.uint8)
    for count in (0, *COUNTS):
        items = np.arange(len(flags), dtype=np.uint32)
        found = kept(items, flags, count)
        assert items[:found].tolist() == np.flatnonzero(flags[:count]).tolist()
