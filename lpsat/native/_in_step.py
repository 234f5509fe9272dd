"""A family's two halves sieved in turns, for a search that may end at its first pairs.

After x candidates of one half and y of the other, the pairs in sight are in proportion to x y. For
a given amount of work that is most where x = y. The price is that the join holds the keys of both
halves: it sees them as one half that is its own partner, and so misses no two opposite keys.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import chain

from lpsat.native._budget import Budget
from lpsat.native._join import Join, Matches
from lpsat.native._pieces import Piece
from lpsat.native._sources import Job, Sieving
from lpsat.native._tasks import RECORD_BYTES
from lpsat.native._workers import Workers
from lpsat.planning import Family, Half


class InStep(Sieving):
    """The source of the two halves as one."""

    def __init__(self, family: Family, workers: Workers) -> None:
        super().__init__(family, workers)
        self._family = family
        self._pieces: dict[int, tuple[int, Piece]] = {}  # by id, each with the number of its half
        self.spare = max(self.spare - self.piece_bytes, 0)  # each half has its own pieces loaded

    def has_room_for(self, keys: int) -> bool:
        """The join compares on the way only while it has every record."""
        return Budget.of(keys, self.spare).room >= keys * RECORD_BYTES

    def matches(self, progress: Callable[[float], None]) -> Iterator[Matches]:
        """As those of a join of the two halves, but some records may lack a partner."""
        both = Half([], self._family.candidates)  # the join needs only its size; see ``jobs``
        family = self._family._replace(halves=(both,))
        join = Join(family, self, self.spare, self._workers, progress)
        for matches in join.matches():
            apart: Matches = [], []
            for records in chain(*matches):
                apart[self._pieces[id(records.task.piece)][0]].append(records)
            yield apart

    def jobs(self, half: Half) -> Iterator[Job]:
        """Those of both halves, whichever is asked for."""
        turns = heapq.merge(self._turns(0), self._turns(1), key=lambda turn: turn[0])
        return (job for _, job in turns)

    def _turns(self, number: int) -> Iterator[tuple[int, Job]]:
        """The jobs of a half, each after the number of candidates that come before it."""
        before = 0
        for loaded, task in super().jobs(self._family.halves[number]):
            self._pieces[id(task.piece)] = number, task.piece
            yield before, (loaded, task)
            before += task.candidates
