"""The sieve's table: for each frequency and each square of a grid, the members that may pass.

At one frequency, a query q passes with a member m if q + m lies in a disc around 0, that is, if q
lies in the disc around -m. A *plane* of the table cuts the complex numbers into a grid. For each
*square* it holds, as bits, the members whose discs meet that square. A *block* is the members of
one table: as many as a cache line has bits.

Spectra are fixed-point numbers modulo 2^16, scaled so that the disc has the radius RADIUS. Each
axis is therefore a circle, which we cut into *steps*. Those nearest to 0 have a line of the grid
each, and the two outermost lines also take in the rest. All distances are taken around the circle,
so a sum that overflows is never lost; at worst a far-off value looks near, and the join rejects it.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lpsat.algebra import Ints
from lpsat.compiler import borrowing, compiled, inlined
from lpsat.native._tuning import COARSE_GRID, RADIUS
from lpsat.native._vectors import bitmask, dot, load, maximum, minimum, narrow, reinterpret

WORDS = 8  # a square is one cache line
BLOCK = 64 * WORDS
MARKS = 1 << 12  # lines of a screen's table; marks that differ by this share one

REACH = RADIUS + 4
"""A candidate is a sum of four parts, each rounded by at most 0.51 in each coordinate. That moves
it by less than 3, so what passes the exact test lies well within REACH."""


def plane_words(grid: int) -> int:
    """The words for one frequency. The padding spreads the busy squares over the cache's sets."""
    return (grid * grid + 47) * WORDS


@inlined
def centre(grid: int) -> int:
    """Where the square of 0 starts in a plane."""
    return (grid + 1) * (grid // 2) * WORDS


@inlined
def _step_bits(grid: int) -> int:
    return 10 if grid == COARSE_GRID else 9


@inlined
def square_offsets(spectrum: Any, grid: int) -> Any:
    """For each frequency of a query, how far its square lies from the centre of the plane."""
    steps = minimum(maximum(spectrum >> _step_bits(grid), -grid // 2), grid // 2 - 1)
    strides = reinterpret(steps ^ steps, np.int32) + (WORDS << 16) + grid * WORDS
    return dot(steps, reinterpret(strides, np.int16))  # a row's stride below, a column's above


@compiled
def fill_table(
    spectra: NDArray[np.int16], members: int, planes: int, grid: int, table: NDArray[np.uint64]
) -> None:
    """Set bit k of a square if any point of the square, plus member k, lies within REACH of 0.

    ``table`` has a row for each plane; those after the first ``planes`` serve spare lanes.
    """
    step = np.float32(1 << _step_bits(grid))
    steps, unit = (1 << 16) >> _step_bits(grid), np.int32(1 << (_step_bits(grid) - 8))
    circle, zero, reach = np.float32(steps), np.float32(0), np.float32(REACH) / step
    xs, ys = np.zeros(BLOCK, np.float32), np.zeros(BLOCK, np.float32)
    reaches = np.full(BLOCK, -1, np.float32)  # squared, in steps; an absent member has no disc
    starts, spans = np.zeros(BLOCK, np.int32), np.zeros(BLOCK, np.int32)
    words = (members + 63) // 64
    for k in range(members):
        reaches[k] = reach * reach
    for f in range(planes):
        plane = table[f]
        for k in range(members):  # the centre of each disc, in steps; y is kept positive
            xs[k] = -np.float32(spectra[k, 2 * f]) / step
            ys[k] = circle - np.float32(spectra[k, 2 * f + 1]) / step
        for row in range(grid):
            low = -steps // 2 if row == 0 else row - grid // 2
            high = steps // 2 if row == grid - 1 else row - grid // 2 + 1
            middle, half = np.float32((low + high) / 2), np.float32((high - low) / 2)
            for k in range(64 * words):  # the arc that each disc covers in this row
                distance = abs(xs[k] - middle)
                gap = max(min(distance, circle - distance) - half, zero)
                square = reaches[k] - gap * gap
                width = np.float32(math.sqrt(max(square, zero)))
                first, last = np.int32(ys[k] - width), np.int32(ys[k] + width)
                starts[k] = first * unit
                spans[k] = (last - first + 1) * unit if square >= 0 else 0
            for word in range(words if f else WORDS):  # one plane clears the rest
                _fill_row(
                    narrow(load(starts, 64 * word, 64), np.int8),
                    narrow(load(spans, 64 * word, 64), np.int8),
                    grid,
                    unit,
                    plane,
                    row * grid * WORDS + word,
                )
    for f in range(planes, len(table)):  # a spare lane is always 0, and passes
        for word in range(WORDS):
            table[f, centre(grid) + word] = ~np.uint64(0)


@inlined
def _fill_row(
    starts: Any, spans: Any, grid: int, unit: np.int32, words: NDArray[np.uint64], at: int
) -> None:
    """Write one word of each square in a row of the grid, for 64 members at once.

    A member's disc covers an interval of the row, given by its start and its span. Both are in
    256ths of the axis, of which a step has ``unit``, so that byte arithmetic wraps around the axis
    by itself. ``after`` is how far a square lies past the start, and the square meets the interval
    if that is below the span. The first and the last square are longer by ``extra``. Both sides
    of a comparison are less by 128, as most processors compare only signed bytes.
    """
    present, extra = bitmask(spans > 0), 128 - grid // 2 * unit
    after, spans = (starts ^ -1) + (1 + extra), spans + 128
    words[np.uint64(at)] = bitmask(spans + extra > after) & present
    for column in range(1, grid - 1):
        after = after + unit
        words[np.uint64(at + column * WORDS)] = bitmask(spans > after)
    last = bitmask(spans + extra > after + (unit + extra))
    words[np.uint64(at + (grid - 1) * WORDS)] = last & present


@borrowing
def fill_screen(
    spectra: NDArray[np.int16], members: int, lane: int, allowed: Ints, screen: NDArray[np.uint64]
) -> None:
    """For each mark of a query, the members whose own, in this lane, bring it to an allowed one."""
    for word in range(len(screen)):
        screen[word] = 0
    for k in range(members):
        own, word, bit = np.int64(spectra[k, lane]), k // 64, np.uint64(1) << np.uint64(k % 64)
        for mark in allowed:
            screen[np.uint64(screen_line(mark - own) + word)] |= bit


@inlined
def screen_line(mark: int) -> int:
    return (mark & (MARKS - 1)) * WORDS
