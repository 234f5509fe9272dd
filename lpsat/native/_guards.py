"""Self-tests that compiled code must pass, once in each process, before a search relies on it.

A wrong kernel need not crash: it may only lose pairs, and the search would still end as complete.
The cause may be the cache, the compiler or the processor. So each kernel gets planted cases, some
to find and some to reject, whose answers come from plain NumPy. The arrays have the types of a real
search, since Numba compiles each function anew for other types.
"""

from functools import cache

import numpy as np

from lpsat.algebra import Ints
from lpsat.compiler import guard
from lpsat.native._fillings import Fillings, least_masks
from lpsat.native._filter import KeyFilter, add_keys, partnered_keys
from lpsat.native._keys import LANES, KeyRule
from lpsat.native._lanes import FINE_BITS, Shape
from lpsat.native._pairings import Pairing, count_reaching, sort_pairs
from lpsat.native._parts import Part, part_of, sorted_rows, sum_atoms, sum_signatures
from lpsat.native._sieve import Scratch, sieve_for
from lpsat.native._signatures import Classes, Packing, index_classes, pack
from lpsat.native._table import BLOCK, REACH
from lpsat.native._tiles import locate
from lpsat.native._tuning import RADIUS

_PRIME = 268_435_399
_MARK = 5000
_PLANTED = 8  # candidates that must pass the sieve


@cache
def guard_sieve(shape: Shape) -> None:
    """Raises SearchError unless this sieve, and all that works with it, can be trusted."""
    _guard_others()
    # Keys of one vector have code of their own.
    guard(lambda: _sieve_works(shape) and _sieve_works(shape, groups=3), sieve_for(shape))


@cache
def guard_rows() -> None:
    """The same for what makes and sorts the rows of a piece."""
    guard(_leaders_work, least_masks)
    guard(_pairings_work, index_classes, sum_signatures, sort_pairs, count_reaching, locate)


@cache
def _guard_others() -> None:
    guard(_parts_work, sum_atoms)
    guard(_filter_works, add_keys, partnered_keys)


def _scattered(bound: int, *shape: int) -> Ints:
    """Numbers below a bound that look random, without the time to import a generator."""
    steps = np.arange(1, int(np.prod(shape)) + 1) + bound
    return (steps * steps * 0x2545F4914F6CDD1D >> 24).reshape(shape) % bound


def _sieve_works(shape: Shape, groups: int = 1) -> bool:
    """Query n and one member add up to the rim of the disc at every frequency, and to the allowed
    mark. After the planted ones, each query leaves the disc at one frequency, another each time.
    A screen gets two more, with the marks beside the allowed one."""
    lanes, quarter = shape.planes * shape.folds, BLOCK // 4
    count, depth = _PLANTED + lanes + 2 * shape.screened, 2 * LANES * groups
    planes = _scattered(2 * RADIUS, BLOCK, shape.planes, 2) - RADIUS
    members = np.hstack([np.roll(planes, -n * quarter, axis=0) for n in range(shape.folds)])
    chosen = np.arange(count) * 73 % BLOCK
    radii = np.full((count, lanes), RADIUS + 2)
    np.fill_diagonal(radii[_PLANTED : _PLANTED + lanes], REACH + 2)
    rim = radii * np.exp(2j * np.pi * _scattered(61, count, lanes) / 61)
    sums = np.rint(np.stack((rim.real, rim.imag), axis=2)).astype(np.int64)
    if shape.screened:
        members = np.hstack((members, _scattered(RADIUS, BLOCK, 1, 1) * (1, 0)))
        sums = np.hstack((sums, np.full((count, 1, 2), (_MARK, 0))))
        sums[-2:, -1, 0] += (-1, 1)
    queries = sums - members[chosen]

    # Candidates 2n and 2n + 1 get PSDs that add up to 0, as DFT(f) DFT(-f) with opposite signs.
    wanted = _scattered(_PRIME, count // 2, depth).repeat(2, axis=0)
    wanted[1::2, ::2] *= -1
    of_members = _scattered(_PRIME, BLOCK, depth)
    of_queries = (wanted - of_members[chosen]) % _PRIME

    def part(points: Ints, residues: Ints) -> Part:
        spectra = np.zeros((len(points), shape.row), np.int16)
        spectra[:, : points[0].size] = points.reshape(len(points), -1)
        return Part(spectra, residues.astype(np.uint32))

    zero, inner, right = (
        part(0 * queries[:1], 0 * wanted[:1]),
        part(queries, of_queries),
        part(members, of_members),
    )
    one, *others = (Classes.of(np.zeros(rows, np.int64)) for rows in (1, count, BLOCK))
    offsets, salts = np.zeros(depth // 2, np.int64), np.arange(depth // 2)
    keys, places = np.empty(BLOCK, np.int64), np.empty(BLOCK, np.uint32)
    found = sieve_for(shape)(
        (zero, inner, zero, right),
        tuple(Pairing(one, classes) for classes in others),
        *(np.zeros(1, np.int64), Packing.of(())),
        KeyRule(_PRIME, pow(_PRIME, -1, 1 << 32), offsets, salts),
        *(shape.planes, np.array([_MARK]), np.array([[0, 0, BLOCK, 0, count]]), Scratch.of(shape)),
        *(np.zeros((BLOCK, depth), np.uint32), keys, places),
    )
    planted = (np.arange(_PLANTED) * BLOCK + chosen[:_PLANTED]).tolist()
    key_at = dict(zip(places[:found].tolist(), keys[:found].tolist(), strict=True))
    return (
        found == _PLANTED
        and sorted(key_at) == planted
        and all(key_at[a] == -key_at[b] for a, b in zip(planted[::2], planted[1::2], strict=True))
        and len(set(key_at.values())) == _PLANTED
    )


def _bits(masks: Ints, count: int) -> Ints:
    return masks[:, None] >> np.arange(count) & 1


def _leaders_work() -> bool:
    masks, turns = np.arange(64), (np.arange(6) + np.arange(6)[:, None]) % 6
    expected = np.unique((_bits(masks, 6) @ (1 << turns).T).min(axis=1))
    return np.array_equal(least_masks(masks, turns), expected)


def _pairings_work() -> bool:
    """Two parts of four atoms each, with a fixed one: the pairs that reach a target, found by a
    plain walk and through a list."""
    moduli = (3, 2, 2)
    packing, digits = Packing.of(moduli), _scattered(97, 9, 3) % moduli
    of_pairs = np.zeros((9, 9, 3), np.int64)
    of_pairs[0, 1, 0] = of_pairs[1, 0, 0] = 1
    first, second = (
        sorted_rows(
            Fillings(atoms, np.arange(16)),
            fixed,
            pack(digits, packing),
            pack(of_pairs, packing),
            packing,
        )
        for atoms, fixed in (((0, 1, 2, 3), (8,)), ((4, 5, 6, 7), ()))
    )
    own = _bits(first.masks, 4) @ digits[:4] + digits[8] + np.outer(first.masks % 4 == 3, (1, 0, 0))
    sums = pack((own[:, None] + _bits(second.masks, 4) @ digits[4:8]) % moduli, packing)
    target, zero = sums[5, 9:10].copy(), np.zeros(1, np.int64)
    expected = np.argwhere(sums == target).tolist()
    walked, nobody = (
        Pairing(first.classes, second.classes),
        Pairing(Classes.of(zero), Classes.of(zero)),
    )
    tiles = np.array([[0, 0, 1, 0, len(expected)]])
    places = np.arange(len(expected), dtype=np.uint32) * np.uint32(BLOCK)
    return all(
        count_reaching(pairing, target, zero, packing).tolist() == [len(expected)]
        and sorted(locate(pairing, nobody, target, packing, tiles, places)[:, :2].tolist())
        == expected
        for pairing in (
            walked,
            walked.listing(int(target[0]) >> packing.width, packing.width, packing),
        )
    )


def _parts_work() -> bool:
    fine, residues = _scattered(1 << 28, 5, 32), _scattered(_PRIME, 5, 32)
    none = np.empty((0, 0), np.int64)
    rows = sorted_rows(Fillings((3, 0, 2, 1), np.arange(16)), (4,), none, none, Packing.of(()))
    bits = np.insert(_bits(rows.masks, 4)[:, [1, 3, 2, 0]], 4, 1, axis=1)
    part = part_of(rows, fine.astype(np.uint32), residues.astype(np.uint32), _PRIME)
    spectra = (bits @ fine + (1 << FINE_BITS - 1)) >> FINE_BITS
    return np.array_equal(part.spectra, spectra) and np.array_equal(
        part.residues, bits @ residues % _PRIME
    )


def _filter_works() -> bool:
    keys, present = _scattered(1 << 39, 200) << 20, KeyFilter(1 << 14)
    present.add(-keys[::2])
    return np.array_equal(present.partnered(keys), np.arange(0, len(keys), 2))
