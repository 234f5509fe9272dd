"""The sieve: one AND for each frequency tests a query against a whole block of members.

A candidate is a *query* plus a *member*, and so is its spectrum. For each frequency the table gives
the members that may pass with the query. Those that are left at every frequency, the *survivors*,
are tested in full, and each that passes gets its key. The sieve may keep a candidate that fails the
PSD test by a rounding error. It never drops one that passes, unless a screen rules it out.

A batch of queries goes through short loops in turn, none of which branches on the data.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy import uint64 as u64
from numpy.typing import NDArray

from lpsat.algebra import Ints
from lpsat.compiler import borrowing, inlined
from lpsat.native._bitsets import SLACK, Indices, Words, keep_flagged, list_bits
from lpsat.native._keys import KeyRule, write_keys
from lpsat.native._lanes import FOLDS, Shape
from lpsat.native._pairings import Pairing, pairs_reaching
from lpsat.native._parts import Part
from lpsat.native._signatures import Packing
from lpsat.native._table import (
    BLOCK,
    MARKS,
    REACH,
    WORDS,
    centre,
    fill_screen,
    fill_table,
    plane_words,
    screen_line,
    square_offsets,
)
from lpsat.native._tiles import FIRST_QUERY, MEMBERS, QUERIES, SIGNATURE, same_queries, sum_members
from lpsat.native._tuning import BATCH, CACHED_BYTES, LEAD, PREFETCH_QUERIES, TILE_QUERIES
from lpsat.native._vectors import (
    aligned_zeros,
    all_within,
    bitmask,
    load,
    prefetch,
    rotate,
    store,
)

_BOUND = REACH * REACH
_LINE = 32  # entries of a spectrum in a cache line
_RING = 2 * LEAD
_QUARTER = WORDS // FOLDS
_EVERYONE = ~np.zeros(WORDS, np.uint64)

Offsets = NDArray[np.int32]
Spectra = NDArray[np.int16]


class Scratch(NamedTuple):
    """A thread's working arrays."""

    table: Words
    screen: Words  # for each mark of a query, the members that it allows
    members: Spectra
    queries: Indices  # a row of the outer part and one of the inner, for each query of the tile
    sums: Spectra  # the spectrum of each query of the batch
    squares: Offsets  # where the latest few fall in each plane of the table
    alive: Words  # the members that survive with it
    occupied: NDArray[np.uint8]  # for each query, the words of ``alive`` that are not empty
    queue: Indices  # the same as a list
    survivors: Indices  # query * BLOCK + member
    passing: NDArray[np.uint8]  # whether each survivor passes the full test

    @classmethod
    def of(cls, shape: Shape) -> "Scratch":
        return cls(
            aligned_zeros((shape.planes, plane_words(shape.grid)), np.uint64),
            aligned_zeros((MARKS * WORDS * shape.screened,), np.uint64),
            aligned_zeros((BLOCK, shape.row), np.int16),
            aligned_zeros((TILE_QUERIES, 2), np.uint32),
            aligned_zeros((BATCH, shape.row), np.int16),
            aligned_zeros((_RING * shape.row // 2,), np.int32),
            aligned_zeros((BATCH * WORDS,), np.uint64),
            aligned_zeros((BATCH,), np.uint8),
            aligned_zeros((BATCH * WORDS + SLACK,), np.uint32),
            aligned_zeros((BATCH * BLOCK + SLACK,), np.uint32),
            aligned_zeros((BATCH * BLOCK + SLACK,), np.uint8),
        )


def _intersection_for(shape: Shape) -> Callable[..., None]:
    lanes, row, grid, screened = 2 * shape.width, shape.row, shape.grid, shape.screened
    planes, folds, plane = shape.planes, shape.folds, plane_words(shape.grid)

    @borrowing
    def intersect(outer: Spectra, inner: Spectra, queries: Indices, scratch: Scratch) -> None:
        """Find the survivors of the first batch of some queries.

        A member that passes with a query is in the query's square at every frequency. At the n-th
        fold it is found n quarters on, so the set turns back by a quarter after each.
        """
        table, sums, squares = scratch.table, scratch.sums, scratch.squares
        size = min(len(queries), BATCH)
        scattered = len(queries) if inner.nbytes > CACHED_BYTES else 0
        for lead in range(size + LEAD):
            if lead + PREFETCH_QUERIES < scattered:
                coming = u64(lead + PREFETCH_QUERIES)
                for line in range(0, row, _LINE):
                    prefetch(outer, queries[coming, 0] * row + line)
                    prefetch(inner, queries[coming, 1] * row + line)
            if lead < size:
                a, b = queries[lead, 0], queries[lead, 1]
                spectrum = load(outer, a * row, lanes) + load(inner, b * row, lanes)
                store(sums, lead * row, spectrum)
                store(squares, lead % _RING * (row // 2), square_offsets(spectrum, grid))
            if lead < LEAD:
                continue
            q = u64(lead - LEAD)
            members = load(_EVERYONE, 0, WORDS)
            for fold in range(folds - 1, -1, -1):
                members = rotate(members, _QUARTER)
                for p in range(planes):
                    square = squares[q % u64(_RING) * u64(row // 2) + u64(fold * planes + p)]
                    members = members & load(table, p * plane + centre(grid) + square, WORDS)
            if screened:
                line = screen_line(sums[q, 2 * folds * planes])
                members = members & load(scratch.screen, line, WORDS)
            store(scratch.alive, q * u64(WORDS), members)
            scratch.occupied[q] = bitmask(members > 0)

    return intersect


@inlined
def _keep_passing(
    sums: Spectra,
    members: Spectra,
    survivors: Indices,
    count: np.uint64,
    passing: NDArray[np.uint8],
    lanes: int,
    row: int,
) -> int:
    """The grid is coarse, so most survivors fail here. Two loops keep loads clear of stores."""
    for n in range(count):
        query, member = survivors[n] // u64(BLOCK), survivors[n] % u64(BLOCK)
        spectrum = load(sums, query * u64(row), lanes) + load(members, member * u64(row), lanes)
        passing[n] = all_within(spectrum, _BOUND)
    return int(keep_flagged(survivors, passing, int(count)))


@cache
def sieve_for(shape: Shape) -> Callable[..., int]:
    """The sieve, with the numbers of a shape as constants."""
    lanes, row, grid, screened = 2 * shape.width, shape.row, shape.grid, shape.screened
    planes, folds, intersect = shape.planes, shape.folds, _intersection_for(shape)

    @borrowing
    def sieve(
        parts: tuple[Part, ...],
        pairings: tuple[Pairing, ...],
        targets: Ints,
        packing: Packing,
        rule: KeyRule,
        used_planes: int,
        allowed: Ints,
        tiles: Ints,
        scratch: Scratch,
        residues: Indices,
        keys: Ints,
        places: Indices,
    ) -> int:
        """Write the key and the place of each candidate of the tiles that passes.

        Returns how many do, or -1 if there is no room for them.
        """
        outer, inner, left, right = parts
        members, survivors, alive = scratch.members, scratch.survivors, scratch.alive
        occupied = scratch.occupied.view(np.uint64)
        found = place = 0
        for t in range(len(tiles)):
            tile = tiles[t]
            queries = scratch.queries[: tile[QUERIES]]
            if not (t and same_queries(tile, tiles[t - 1])):
                pairs_reaching(
                    pairings[0], targets, tile[SIGNATURE], packing, tile[FIRST_QUERY], queries
                )
            sum_members(left, right, pairings[1], packing, rule.prime, tile, members, residues)
            fill_table(members, tile[MEMBERS], used_planes, grid, scratch.table)
            if screened:
                fill_screen(members, tile[MEMBERS], 2 * folds * planes, allowed, scratch.screen)
            for start in range(0, len(queries), BATCH):
                batch = queries[start : start + BATCH]
                intersect(outer.spectra, inner.spectra, queries[start:], scratch)
                count = list_bits(alive, occupied, len(batch) * WORDS, scratch.queue, survivors)
                kept = _keep_passing(
                    scratch.sums, members, survivors, count, scratch.passing, lanes, row
                )
                if found + kept >= len(keys):
                    return -1
                passed = survivors[:kept]
                write_keys(
                    outer.residues, inner.residues, residues, batch, passed, rule, keys[found:]
                )
                for n in range(kept):
                    places[u64(found + n)] = place + passed[n]
                found, place = found + kept, place + len(batch) * BLOCK
        return found

    return sieve
