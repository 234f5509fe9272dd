"""Tiles. A *tile* is one table's work: a block of members, and the queries that go with them.

The members of a tile have one signature, and its queries complete that signature to a target. So
each query with each member is a candidate of the box, and the sieve need not look at signatures.
Both are runs of the walk in ``pairs_reaching``, which five numbers describe.
"""

import numpy as np
from numpy.typing import NDArray

from lpsat.algebra import Ints
from lpsat.compiler import compiled, inlined
from lpsat.native._pairings import Pairing, pairs_reaching
from lpsat.native._parts import Part
from lpsat.native._signatures import Packing
from lpsat.native._table import BLOCK
from lpsat.native._tuning import PREFETCH_MEMBERS
from lpsat.native._vectors import prefetch

SIGNATURE, FIRST_MEMBER, MEMBERS, FIRST_QUERY, QUERIES = range(5)
"""The entries of a tile."""


@inlined
def same_queries(tile: Ints, other: Ints) -> bool:
    """The blocks of a class of members all meet the same ones."""
    return bool(
        tile[SIGNATURE] == other[SIGNATURE]
        and tile[FIRST_QUERY] == other[FIRST_QUERY]
        and tile[QUERIES] == other[QUERIES]
    )


@inlined
def _prefetch_row(part: Part, row: int) -> None:
    spectra, residues = part
    for line in range(0, spectra.shape[1], 32):
        prefetch(spectra, np.int64(row) * spectra.shape[1] + line)
    for line in range(0, residues.shape[1], 16):
        prefetch(residues, np.int64(row) * residues.shape[1] + line)


@compiled
def sum_members(
    left: Part,
    right: Part,
    pairing: Pairing,
    packing: Packing,
    prime: int,
    tile: Ints,
    spectra: NDArray[np.int16],
    residues: NDArray[np.uint32],
) -> None:
    """A tile's members, from the two block parts."""
    rows, own = np.empty((tile[MEMBERS], 2), np.uint32), tile[SIGNATURE : SIGNATURE + 1]
    pairs_reaching(pairing, own, np.int64(0), packing, tile[FIRST_MEMBER], rows)
    for k in range(len(rows)):
        ahead = min(k + PREFETCH_MEMBERS, len(rows) - 1)
        _prefetch_row(left, rows[ahead, 0])
        _prefetch_row(right, rows[ahead, 1])
        i, j = rows[k, 0], rows[k, 1]
        for lane in range(spectra.shape[1]):
            spectra[k, lane] = left.spectra[i, lane] + right.spectra[j, lane]
        for lane in range(residues.shape[1]):
            residue = np.int64(left.residues[i, lane] + right.residues[j, lane])
            residues[k, lane] = residue - prime if residue >= prime else residue


@compiled
def locate(
    queries: Pairing,
    members: Pairing,
    targets: Ints,
    packing: Packing,
    tiles: Ints,
    places: NDArray[np.uint32],
) -> NDArray[np.uint32]:
    """For each place in a run of tiles, its row in each of the four parts."""
    rows, found = np.empty((len(places), 4), np.uint32), np.empty((2, 2), np.uint32)
    for n in range(len(places)):
        query, member, t = np.int64(places[n]) // BLOCK, np.int64(places[n]) % BLOCK, 0
        while query >= tiles[t, QUERIES]:
            query, t = query - tiles[t, QUERIES], t + 1
        own = tiles[t, SIGNATURE : SIGNATURE + 1]
        query, member = query + tiles[t, FIRST_QUERY], member + tiles[t, FIRST_MEMBER]
        pairs_reaching(queries, targets, own[0], packing, query, found[:1])
        pairs_reaching(members, own, np.int64(0), packing, member, found[1:])
        for part in range(4):
            rows[n, part] = found[part // 2, part % 2]
    return rows
