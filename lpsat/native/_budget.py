"""How the join spends its memory: on a filter, what it keeps of the stored half, and suspects.

All of this steers only speed and memory. Whatever was not kept is sieved again.
"""

from typing import NamedTuple

from lpsat.native import _tuning as tuning
from lpsat.native._outlines import OUTLINE_BYTES, Outline
from lpsat.native._tasks import RECORD_BYTES, Records

_MAX_PASSES = 1 << 40  # a key has more bits than this below those that choose its partition


class Budget(NamedTuple):
    passes: int
    filter_bytes: int
    room: int  # for the stored half's records
    outline_room: int  # for the outlines of those that do not fit
    pending: int  # for suspects that wait to be compared

    @classmethod
    def of(cls, keys: int, memory: int, outlined: bool = True) -> "Budget":
        """For a stored half with about so many keys. Records get the room that outlines leave."""
        most = int(memory * tuning.STORE_SHARE) + 1
        passes = min(int(keys * tuning.LEAST_FILTER_BYTES) // most + 1, _MAX_PASSES)
        size = min(keys // passes * tuning.FILTER_BYTES, most)
        left = most - size
        outlines = int(keys // passes * OUTLINE_BYTES * tuning.KEYS_MARGIN) if outlined else 0
        room = min(max(left - outlines, 0) * RECORD_BYTES // (RECORD_BYTES - OUTLINE_BYTES), left)
        return cls(passes, size, room, left - room, int(memory * tuning.PENDING_SHARE) + 1)

    def work(self, keys: int, stored: int, total: int) -> int:
        """The candidates sieved in all, if the family has ``total`` and this half ``stored``."""
        keys = keys // self.passes + 1
        streamed = keys * RECORD_BYTES * max(total - stored, stored // 2) // stored
        comparisons = streamed // tuning.KEYS_PER_SUSPECT // self.pending + 1
        missing = max(keys - self.room // RECORD_BYTES, 0)
        outlined = min(missing, self.outline_room // OUTLINE_BYTES)
        again = missing - outlined + outlined // tuning.OUTLINE_GAIN
        return self.passes * (total + comparisons * stored * again // keys)


class Store:
    """The records of a half's first tasks, and the outlines of the next, while there is room."""

    def __init__(self, room: int, outline_room: int) -> None:
        self._room, self._outline_room = room, outline_room
        self.kept: list[Records] = []
        self.outlines: list[Outline] = []
        self.keys = 0  # all that were added

    @property
    def has_all(self) -> bool:
        return self._room >= 0

    def add(self, records: Records) -> None:
        self.keys += len(records.keys)
        self._room -= records.nbytes
        if self.has_all:
            self.kept.append(records)
        elif self._outline_room > 0:
            outline = Outline.of(records)
            self._outline_room -= outline.nbytes
            if self._outline_room >= 0:
                self.outlines.append(outline)
