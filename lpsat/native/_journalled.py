"""The search of a family that is too long to lose, in steps that are kept on disk.

Some families cannot be cut into closed parts, but their work can still be saved. First each task
is sieved and its records go to a journal, dealt into *partitions* by the size of their keys.
Partners have keys of one size, so each partition is then joined alone, and its few matches go to
the journal too. A search that is resumed passes over each step that it finds there.

Each entry's name is a digest of all that decides it, and a journal that other code
wrote is emptied, so nothing stale is ever found. The journal takes 12 bytes for each key.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path

import numpy as np

from lpsat.algebra import Ints
from lpsat.native._join import Join, Matches
from lpsat.native._journal import Journal, name_of
from lpsat.native._outlines import Outline
from lpsat.native._pieces import Piece
from lpsat.native._sources import Grain, Selection, Sieving
from lpsat.native._tasks import RECORD_BYTES, LoadedPiece, Records, Task
from lpsat.native._tuning import JOURNAL_PARTITIONS, JOURNAL_SIEVING_SHARE
from lpsat.native._workers import Workers
from lpsat.planning import Family, Half

_PARTITION_SHIFT = 48  # above the bits that choose a pass, and below those that are not uniform


def journalled_matches(
    family: Family, workers: Workers, progress: Callable[[float], None], path: Path
) -> Matches:
    """All the records of a family that have an opposite key."""
    with contextlib.closing(Journal(path)) as journal:
        return _Steps(family, workers, progress, journal).matches()


@cache
def _code_name() -> bytes:
    """Any change to this package may give a key or a place another meaning."""
    return name_of(*(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def _grain(journal: Journal, workers: Workers) -> Grain:
    """The one that the journal was begun with, if the memory allows it; else it begins again.

    A new one is rounded down, so that a little less memory next time does not cost the work.
    """
    largest, stored = Grain.largest_for(workers), journal.section(_code_name())
    if stored and (np.frombuffer(stored, "<i8") <= largest).all():
        return Grain(*np.frombuffer(stored, "<i8").tolist())
    grain = Grain(*(1 << max(size.bit_length() - 1, 0) for size in largest))
    journal.clear()
    journal.add(_code_name(), [np.array(grain, "<i8").tobytes()])
    return grain


class _Steps:
    """It is also the join's source, for one partition at a time."""

    uses_outlines = False  # reading the keys again is quicker

    def __init__(
        self, family: Family, workers: Workers, progress: Callable[[float], None], journal: Journal
    ) -> None:
        self._family, self._workers, self._progress = family, workers, progress
        self._journal, self._grain = journal, _grain(journal, workers)
        self._sieving = Sieving(family, workers, self._grain)
        self._tasks: dict[bytes, Task] = {}  # by name, in order
        self._names: dict[int, list[bytes]] = {}  # of the tasks of each half, by its id
        self._partition = 0

    def matches(self) -> Matches:
        sieved = 0
        for half in self._family.halves:
            for task in self._workers.map(self._sieve_if_new, self._jobs(half)):
                sieved += task.candidates
                self._progress(JOURNAL_SIEVING_SHARE * min(sieved / self._family.candidates, 1))
        rows = np.concatenate([self._joined(number) for number in range(JOURNAL_PARTITIONS)])
        return self._records_of(rows[rows[:, 0] == 0]), self._records_of(rows[rows[:, 0] == 1])

    def _jobs(self, half: Half) -> Iterator[tuple[bytes, LoadedPiece | None]]:
        """The name of each task, with its piece if it has yet to be sieved."""
        names = self._names[id(half)] = []
        for piece in self._sieving.pieces(half):
            self._workers.check()
            own, loaded = self._name_of_piece(piece), None
            if (listed := self._journal.section(own)) is None:
                loaded = self._load(piece)
                listed = _listing(self._sieving.tasks(loaded))
                self._journal.add(own, [listed])
            rows = np.frombuffer(listed, "<i8").reshape(-1, 6)
            for tiles in np.split(rows[:, 1:], np.flatnonzero(np.diff(rows[:, 0], prepend=-1)))[1:]:
                names.append(name := name_of(own, tiles))
                self._tasks[name] = Task(piece, np.array(tiles, np.int64))
                if name not in self._journal:
                    loaded = loaded or self._load(piece)
                yield name, None if name in self._journal else loaded

    def _name_of_piece(self, piece: Piece) -> bytes:
        frame = vars(piece.frame).values()
        return name_of(_code_name(), self._grain, self._family.conjugates, *frame, *piece[1:])

    def _load(self, piece: Piece) -> LoadedPiece:
        return LoadedPiece(piece, self._family.conjugates)

    def _sieve_if_new(self, job: tuple[bytes, LoadedPiece | None]) -> Task:
        name, loaded = job
        if loaded:
            self._sieve(name, loaded)
        return self._tasks[name]

    def _sieve(self, name: bytes, loaded: LoadedPiece) -> list[bytes]:
        """Journal a task. Each section is a partition's keys, and then their places."""
        _, keys, places = loaded.run(self._tasks[name])
        partitions = ((abs(keys) >> _PARTITION_SHIFT) % JOURNAL_PARTITIONS).astype(np.uint8)
        ends = np.bincount(partitions, minlength=JOURNAL_PARTITIONS).cumsum()
        sections = [
            keys[own].astype("<i8", copy=False).tobytes()
            + places[own].astype("<u4", copy=False).tobytes()
            for own in np.split(np.argsort(partitions, kind="stable"), ends[:-1])
        ]
        self._journal.add(name, sections)
        return sections

    def records(
        self, half: Half, only: Selection, skip: int = 0, outlines: Sequence[Outline] = ()
    ) -> Iterator[Records]:
        def read(name: bytes) -> Records:
            task, data = self._tasks[name], self._journal.section(name, self._partition)
            if data is None:
                data = self._sieve(name, self._load(task.piece))[self._partition]
            count = len(data) // RECORD_BYTES
            keys, places = (
                np.frombuffer(data, "<i8", count),
                np.frombuffer(data[8 * count :], "<u4"),
            )
            return only(Records(task, keys.astype(np.int64), places.astype(np.uint32)))

        return self._workers.map(read, self._names[id(half)][skip:])

    def _joined(self, partition: int) -> Ints:
        """A partition's matches, one a row: 0 if stored or 1, the task's number, key and place."""

        def progress(part: float) -> None:
            done = (partition + part) / JOURNAL_PARTITIONS
            self._progress(JOURNAL_SIEVING_SHARE + (1 - JOURNAL_SIEVING_SHARE) * done)

        self._partition, name = partition, name_of(partition, *self._tasks)
        if (data := self._journal.section(name)) is None:
            number = {id(task): n for n, task in enumerate(self._tasks.values())}
            join = Join(self._family, self, self._sieving.spare, self._workers, progress)
            rows = [
                (which, number[id(task)], key, place)
                for matches in join.matches()
                for which, batches in enumerate(matches)
                for task, keys, places in batches
                for key, place in zip(keys.tolist(), places.tolist(), strict=True)
            ]
            self._journal.add(name, [data := np.array(rows, "<i8").tobytes()])
        return np.frombuffer(data, "<i8").reshape(-1, 4)

    def _records_of(self, rows: Ints) -> list[Records]:
        tasks, batches = list(self._tasks.values()), []
        for number, own in groupby(sorted(rows[:, 1:].tolist()), key=lambda row: row[0]):
            _, keys, places = np.array(list(own), np.int64).T
            batches.append(Records(tasks[number], keys, places.astype(np.uint32)))
        return batches


def _listing(tasks: Iterator[Task]) -> bytes:
    """The tiles of some tasks, each after the number of its task."""
    rows = [(number, *tile) for number, task in enumerate(tasks) for tile in task.tiles.tolist()]
    return np.array(rows, "<i8").tobytes()
