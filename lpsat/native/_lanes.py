"""Which frequency each lane of a spectrum holds, and the folding of the table.

A spectrum is held in one or two vectors, and a *lane* is one place in them. Each frequency that a
box leaves open gets a lane. Spare lanes hold 0, which passes every test.

Decimating a sequence by k turns its DFT at k f into its DFT at f. Let k be of order 4 and keep the
block, and let the four quarters of the block be images of one another under it. Then one plane of
the table serves f, k f, k^2 f and k^3 f, with its quarters rotated. A *folded* table has a quarter
of the planes, and spends the cache on a grid twice as fine, which lets far fewer survivors through.

If the frame has a screen, a folded table is also *screened*: one look-up of the mark replaces a
plane and its four look-ups. The mark has the lane after the last plane's. It meets the PSD test
there, so a screen is used only if every allowed mark would pass that.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpsat.algebra import Ints, orbits
from lpsat.native._tuning import COARSE_GRID, FINE_GRID, RADIUS, WIDTHS
from lpsat.planning import Frame, Screen

FOLDS = 4
FINE_BITS = 16
"""Atoms carry this much more precision than parts, so that a part is rounded only once."""


class Shape(NamedTuple):
    """What the sieve is compiled for."""

    width: int  # the frequencies in a spectrum, spare ones included
    folds: int  # 1 or FOLDS
    screened: bool = False

    @property
    def planes(self) -> int:
        return self.width // self.folds - self.screened

    @property
    def grid(self) -> int:
        return COARSE_GRID if self.folds == 1 else FINE_GRID

    @property
    def row(self) -> int:
        """The numbers in a row of spectra, which fills whole cache lines."""
        return -(-self.width // 16) * 32


class Lanes(NamedTuple):
    shape: Shape
    planes: int  # those in use
    spectra: NDArray[np.uint32]  # the DFT of each atom in fine fixed point; spare lanes are 0
    allowed: Ints  # the marks, if it is screened


def _width(count: int) -> int:
    return next((width for width in WIDTHS if width >= count), WIDTHS[-1])


def _plane_frequencies(frame: Frame, frequencies: tuple[int, ...], turn: int) -> list[int]:
    """One of the frequencies from each orbit of the decimation."""
    steps = [sign * h * turn**n for sign in (1, -1) for h in frame.group for n in range(FOLDS)]
    return [orbit[0] for orbit in orbits(frame.length, steps) if orbit[0] in frequencies]


@lru_cache(maxsize=16)
def can_fold(frame: Frame) -> bool:
    """A signature would split the block into classes that the decimation does not keep."""
    if frame.quarter_turn is None or frame.moduli:
        return False
    planes = _plane_frequencies(frame, frame.frequencies, frame.quarter_turn)
    return FOLDS * len(planes) <= _width(len(frame.frequencies))


def _usable_screen(frame: Frame) -> Screen | None:
    screen = frame.screen
    return screen if screen and max(screen.allowed, default=0) <= RADIUS else None


@lru_cache(maxsize=16)
def lanes_of(frame: Frame, folded: bool) -> Lanes:
    """Lane n * planes + p holds the frequency of plane p, turned n times."""
    length, turn = frame.length, (frame.quarter_turn or 1) if folded else 1
    screen = _usable_screen(frame) if folded else None
    shape = Shape(_width(len(frame.frequencies)), FOLDS if folded else 1, bool(screen))
    tested = frame.unscreened if screen else frame.frequencies
    chosen = _plane_frequencies(frame, tested, turn)[: shape.planes]
    atoms = orbits(length, frame.group)
    waves = np.zeros((len(atoms), shape.row // 2), complex)
    for n in range(shape.folds):
        frequencies, first = np.array(chosen, int) * pow(turn, n, length), n * shape.planes
        for row, atom in zip(waves, atoms, strict=True):
            angles = 2 * np.pi / length * (np.outer(atom, frequencies) % length)
            row[first : first + len(chosen)] = np.exp(1j * angles).sum(axis=0)
    scale = (RADIUS << FINE_BITS) / math.sqrt(max(frame.parameters.psd_bound, 1))
    spectra = np.rint(waves.view(float) * scale).astype(np.int64).astype(np.uint32)
    if screen:
        spectra[:, 2 * FOLDS * shape.planes] = np.array(screen.marks) << FINE_BITS
    return Lanes(shape, len(chosen), spectra, np.array(screen.allowed if screen else (), np.int64))
