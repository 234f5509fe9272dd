"""Tasks: shares of a piece that take some milliseconds, and always give the same keys.

A *task* is a run of tiles. A candidate is named by its *place* in its task: the number of its
query, counted through the tiles, times BLOCK, plus the number of its member. A *record* is the
place and the key of a candidate that passes the sieve.
"""

import threading
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpsat.algebra import Bits, Group, Ints
from lpsat.native import _tuning as tuning
from lpsat.native._fillings import Fillings, atom_of_position, options
from lpsat.native._guards import guard_sieve
from lpsat.native._keys import key_rule, write_keys
from lpsat.native._lanes import lanes_of
from lpsat.native._pairings import Pairing, count_reaching, pairs_reaching
from lpsat.native._parts import Rows, part_of, sorted_rows
from lpsat.native._pieces import Piece
from lpsat.native._sieve import Scratch, sieve_for
from lpsat.native._signatures import Packing, difference, pack, unpack
from lpsat.native._table import BLOCK
from lpsat.native._tiles import FIRST_QUERY, MEMBERS, QUERIES, SIGNATURE, locate, sum_members
from lpsat.native._vectors import aligned_zeros

RECORD_BYTES = 12  # a key and a place

_LOOKUPS_AT_ONCE = 1 << 24
_OBJECT_BYTES = 1000  # the Python objects around a task's records


class Task(NamedTuple):
    piece: Piece
    tiles: Ints

    @property
    def candidates(self) -> int:
        return int(self.tiles[:, MEMBERS] @ self.tiles[:, QUERIES])


class Records(NamedTuple):
    """Candidates of a task that pass the sieve."""

    task: Task
    keys: Ints
    places: NDArray[np.uint32]

    @property
    def nbytes(self) -> int:
        return self.keys.nbytes + self.places.nbytes + self.task.tiles.nbytes + _OBJECT_BYTES

    def copy(self) -> "Records":
        return Records(self.task, self.keys.copy(), self.places.copy())

    def take(self, indices: Ints) -> "Records":
        return Records(self.task, self.keys[indices], self.places[indices])


class SortedPiece:
    """A piece with its rows sorted by signature, which is enough to name its candidates."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self.packing = Packing.of(piece.frame.moduli)
        self.targets = pack(piece.targets, self.packing)
        self._signatures = pack(piece.frame.digits, self.packing)
        of_pairs = piece.frame.pair_digits
        self._of_pairs = (
            np.empty((0, 0), np.int64) if of_pairs is None else pack(of_pairs, self.packing)
        )
        outer, *others = piece.fillings()
        self.rows = [self._sorted(outer, piece.fixed), *map(self._sorted, others)]

    def _sorted(self, fillings: Fillings, fixed: tuple[int, ...] = ()) -> Rows:
        return sorted_rows(fillings, fixed, self._signatures, self._of_pairs, self.packing)

    @cached_property
    def pairings(self) -> tuple[Pairing, Pairing]:
        """That of the queries, and that of the members."""
        outer, inner, left, right = (rows.classes for rows in self.rows)
        queries, members, packing = Pairing(outer, inner), Pairing(left, right), self.packing
        if self.piece.anchored is None:
            return queries, members
        # The last two digits are the same in all members, and so in all queries.
        low_bits, own = packing.width * (len(self.piece.frame.moduli) - 2), self._block_signatures()
        rest = difference(self.targets, own[0], packing)
        assert not np.ptp(own >> low_bits) and not np.ptp(rest >> low_bits)
        return (
            queries.listing(int(rest[0]) >> low_bits, low_bits, packing),
            members.listing(int(own[0]) >> low_bits, low_bits, packing),
        )

    def _block_signatures(self) -> Ints:
        """Those that the block can have, and that no digit map makes smaller."""
        if self.piece.anchored is not None:
            return pack(self.piece.anchored, self.packing)
        signatures = self.rows[3].classes.signatures
        for slot in self.piece.block[0]:
            negatives = difference(0, self._sorted(options(slot)).classes.signatures, self.packing)
            signatures = np.unique(difference(signatures[:, None], negatives, self.packing))
        for digit_map in self.piece.digit_maps[1:]:
            images = pack(unpack(signatures, self.packing)[:, digit_map], self.packing)
            signatures = signatures[signatures <= images]
        return signatures

    def tasks(self, check: Callable[[], None], most: int = tuning.TILE_QUERIES) -> Iterator[Task]:
        """Tasks of ``most`` queries, or up to a tile more, so that their places fit in 32 bits."""
        most = min(most, tuning.TILE_QUERIES)
        assert 2 * most * BLOCK <= 1 << 32
        of_queries, of_members = self.pairings
        signatures, zero = self._block_signatures(), np.zeros(1, np.int64)
        lookups = len(of_queries.first.signatures) * len(self.targets) + len(
            of_members.first.signatures
        )
        step = _LOOKUPS_AT_ONCE // lookups + 1
        tiles, work = [], 0
        for some in (signatures[n : n + step] for n in range(0, len(signatures), step)):
            check()
            negatives = difference(0, some, self.packing)
            members = count_reaching(of_members, zero, negatives, self.packing).tolist()
            queries = count_reaching(of_queries, self.targets, some, self.packing).tolist()
            for signature, m, q in zip(some.tolist(), members, queries, strict=True):
                for member in range(0, m, BLOCK):
                    for query in range(0, q, most):
                        size = min(q - query, most)
                        tiles.append((signature, member, min(m - member, BLOCK), query, size))
                        work += size + tuning.TABLE_COST
                        if work >= most:
                            yield Task(self.piece, np.array(tiles))
                            tiles, work = [], 0
        if tiles:
            yield Task(self.piece, np.array(tiles))

    def sequences(self, task: Task, places: NDArray[np.uint32]) -> Bits:
        """The candidates at these places of a task, one a row."""
        frame = self.piece.frame
        chosen = locate(*self.pairings, self.targets, self.packing, task.tiles, places)
        bits = np.zeros((len(places), len(frame.digits)), np.uint8)
        bits[:, self.rows[0].fixed] = 1
        for rows, numbers in zip(self.rows, chosen.T, strict=True):
            bits[:, rows.atoms] = (rows.masks[numbers, None] >> np.arange(len(rows.atoms))) & 1
        return bits[:, atom_of_position(frame)]


class _Workspace(threading.local):
    """A thread's arrays, kept from task to task."""

    def __init__(self) -> None:
        self.scratch = cache(Scratch.of)
        self.keys, self.places = np.empty(1 << 20, np.int64), np.empty(1 << 20, np.uint32)

    def grow(self) -> None:
        size = 2 * len(self.keys)
        self.keys, self.places = np.empty(size, np.int64), np.empty(size, np.uint32)


_workspace = _Workspace()


class LoadedPiece(SortedPiece):
    """A piece with the spectra and residues of its rows, ready for the sieve."""

    def __init__(self, piece: Piece, conjugates: Group) -> None:
        super().__init__(piece)
        rule, residues = key_rule(piece.frame, conjugates)
        self.shape, planes, spectra, allowed = lanes_of(piece.frame, piece.folded)
        guard_sieve(self.shape)
        parts = tuple(part_of(rows, spectra, residues, rule.prime) for rows in self.rows)
        self._depth = residues.shape[1]
        assert self._depth == 2 * len(rule.salts) and spectra.shape[1] == self.shape.row
        self._given = parts, self.pairings, self.targets, self.packing, rule, planes, allowed

    def run(self, task: Task) -> Records:
        """Sieve a task. The arrays of the result last until this thread's next one."""
        assert task.tiles[:, MEMBERS].max() <= BLOCK, "compiled code checks no bounds"
        space, sieve = _workspace, sieve_for(self.shape)
        scratch = space.scratch(self.shape)
        given = *self._given, task.tiles, scratch, aligned_zeros((BLOCK, self._depth), np.uint32)
        while (count := sieve(*given, space.keys, space.places)) < 0:
            space.grow()
        return Records(task, space.keys[:count], space.places[:count])

    def keys_at(self, task: Task, places: NDArray[np.uint32]) -> Ints:
        """The keys of the candidates at some places of a task, which are in rising order."""
        (outer, inner, left, right), pairings, targets, packing, rule, *_ = self._given
        scratch, keys = _workspace.scratch(self.shape), np.empty(len(places) + 1, np.int64)
        members = aligned_zeros((BLOCK, self._depth), np.uint32)
        firsts = np.append(0, task.tiles[:, QUERIES].cumsum() * BLOCK).astype(np.uint32)
        bounds = pairwise(places.searchsorted(firsts))
        for tile, first, (start, end) in zip(task.tiles, firsts, bounds, strict=False):
            if start < end:
                queries, own = scratch.queries[: tile[QUERIES]], places[start:end] - first
                pairs_reaching(
                    pairings[0], targets, tile[SIGNATURE], packing, tile[FIRST_QUERY], queries
                )
                sum_members(
                    left, right, pairings[1], packing, rule.prime, tile, scratch.members, members
                )
                write_keys(
                    outer.residues, inner.residues, members, queries, own, rule, keys[start:]
                )
        return keys[:-1]
