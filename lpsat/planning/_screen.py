"""A screen from the 5-compression, for boxes that do not fix it.

The 5-compressions of a pair are complementary, so a candidate whose own has no complement is in no
pair. That is stronger than the PSD test at the two frequencies of this compression: at 55 it leaves
a tenth fewer keys.
"""

import numpy as np

from lpsat.algebra import orbits
from lpsat.planning._boxes import Screen
from lpsat.planning._compressions import CompressionSpace
from lpsat.planning._families import compression_families

SCREENED = 5
_PLACES = np.array([1, 8, 64, 512, 0])  # the weight settles the last entry


def screen_of(space: CompressionSpace) -> Screen:
    """A mark is a compression read as an octal number. Entries above 7 carry, so some compressions
    share a mark, which only allows a few too many."""
    rows = [row for family in compression_families(space) for half in family.halves for row in half]
    entries = np.array(rows, np.int64).reshape(-1, SCREENED)
    images = entries[:, [orbit[0] for orbit in space.orbits]][:, space.symmetries]
    atoms = orbits(space.length, space.group)
    return Screen(
        tuple(int(_PLACES[np.mod(atom, SCREENED)].sum()) for atom in atoms),
        tuple(sorted(set((images[..., space.orbit_of] @ _PLACES).ravel().tolist()))),
        space.length // SCREENED,
    )
