"""A task's records without their keys, in a sixth of the memory.

The keys follow from the places, and making them again takes far less time than sieving again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpsat._errors import SearchError
from lpsat.native._tasks import LoadedPiece, Records, Task

OUTLINE_BYTES = 2  # for each key

_LOW_BITS = 16
_OBJECT_BYTES = 400


class Outline(NamedTuple):
    """The places in order: the low bits of each, and how many have each value of the high bits."""

    low: NDArray[np.uint16]
    counts: NDArray[np.uint32]
    checksum: int  # of the keys

    @classmethod
    def of(cls, records: Records) -> "Outline":
        places = np.sort(records.places)
        steps = np.arange(0, int(places.max(initial=0)) + 1, 1 << _LOW_BITS, dtype=np.uint32)
        counts = np.diff(places.searchsorted(steps), append=len(places)).astype(np.uint32)
        return cls(places.astype(np.uint16), counts, int(records.keys.sum()))

    @property
    def nbytes(self) -> int:
        return self.low.nbytes + self.counts.nbytes + _OBJECT_BYTES

    def records(self, piece: LoadedPiece, task: Task) -> Records:
        """Those that it was made of, in another order."""
        high = np.arange(len(self.counts), dtype=np.uint32) << _LOW_BITS
        places = (high.repeat(self.counts) | self.low).astype(np.uint32, copy=False)
        keys = piece.keys_at(task, places)
        if keys.sum() != self.checksum:
            raise SearchError(
                "the same candidates got other keys a second time, so the search cannot be trusted"
            )
        return Records(task, keys, places)
