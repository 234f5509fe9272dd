"""Where the join gets the records of a half: from the sieve, or from a journal of its results.

A source gives the same records in the same order each time it is asked. The join relies on that
when it has kept the first records and needs the rest again.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, repeat
from typing import NamedTuple, Protocol

import numpy as np

from lpsat.algebra import Bits
from lpsat.native import _tuning as tuning
from lpsat.native._dealing import pieces
from lpsat.native._outlines import Outline
from lpsat.native._pieces import Piece
from lpsat.native._tasks import LoadedPiece, Records, SortedPiece, Task
from lpsat.native._workers import Workers
from lpsat.planning import Family, Half

Selection = Callable[[Records], Records]
"""Copies what is wanted out of a task's records, whose arrays are about to be used again."""

Job = tuple[LoadedPiece, Task]

_ROOM_FOR_THREAD = 3 * tuning.THREAD_BYTES


class Source(Protocol):
    uses_outlines: bool

    def records(
        self, half: Half, only: Selection, skip: int = 0, outlines: Sequence[Outline] = ()
    ) -> Iterator[Records]:
        """What ``only`` selects from each task of the half, after the first ``skip`` tasks.

        If it uses them, it is given the ``outlines`` of what is wanted from the next few.
        """


def least_memory(family: Family) -> int:
    """The bytes in which one thread can search a family at all."""
    return _piece_bytes(family, 0) + _ROOM_FOR_THREAD


def usable_threads(family: Family, memory: int, threads: int) -> int:
    """How many of so many threads leave most of the memory to the join."""
    if threads == 1:
        return 1
    return max(min(threads, (memory - _piece_bytes(family, 0)) // _ROOM_FOR_THREAD), 1)


def _piece_bytes(family: Family, part_bytes: int) -> int:
    """Two pieces are loaded while the threads pass from one to the next."""
    firsts = (islice(pieces(half.boxes[0], part_bytes), 1) for half in family.halves)
    return 2 * max((piece.nbytes for first in firsts for piece in first), default=0)


class Grain(NamedTuple):
    """How finely a half is cut into pieces and tasks."""

    part_bytes: int
    task_queries: int

    @classmethod
    def largest_for(cls, workers: Workers) -> "Grain":
        share = workers.memory // workers.threads // tuning.QUERY_BYTES
        queries = min(max(share, tuning.LEAST_TASK_QUERIES), tuning.TILE_QUERIES)
        return cls(min(workers.memory // 16, tuning.PART_BYTES), queries)


class Sieving:
    """The sieve as a source. It takes a share of the memory, and leaves ``spare`` bytes."""

    uses_outlines = True

    def __init__(self, family: Family, workers: Workers, grain: Grain | None = None) -> None:
        self._conjugates, self._workers = family.conjugates, workers
        self._part_bytes, self._task_queries = grain or Grain.largest_for(workers)
        each = tuning.THREAD_BYTES + self._task_queries * tuning.QUERY_BYTES // 10
        self.piece_bytes = _piece_bytes(family, self._part_bytes)
        taken = workers.threads * each + self.piece_bytes
        self.spare = max(workers.memory - taken, workers.memory // 16)

    def pieces(self, half: Half) -> Iterator[Piece]:
        return (piece for box in half.boxes for piece in pieces(box, self._part_bytes))

    def tasks(self, piece: SortedPiece) -> Iterator[Task]:
        return piece.tasks(self._workers.check, self._task_queries)

    def records(
        self, half: Half, only: Selection, skip: int = 0, outlines: Sequence[Outline] = ()
    ) -> Iterator[Records]:
        def run(item: tuple[Job, Outline | None]) -> Records:
            (piece, task), outline = item
            return only(outline.records(piece, task) if outline else piece.run(task))

        jobs = islice(self.jobs(half), skip, None)
        return self._workers.map(run, zip(jobs, chain(outlines, repeat(None)), strict=False))

    def jobs(self, half: Half) -> Iterator[Job]:
        loaded = (LoadedPiece(piece, self._conjugates) for piece in self.pieces(half))
        return ((piece, task) for piece in loaded for task in self.tasks(piece))


def sequences_of(batches: Iterable[Records], check: Callable[[], None]) -> Bits:
    """The candidates that records stand for, one a row."""
    rows = []
    for _, group in groupby(batches, key=lambda records: id(records.task.piece)):
        same = list(group)
        piece = SortedPiece(same[0].task.piece)
        for records in same:
            check()
            rows.append(piece.sequences(records.task, records.places))
    return np.concatenate(rows)
