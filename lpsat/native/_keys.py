"""Exact keys for the join: partners get opposite keys.

Modulo a prime with a root of unity of order l, the DFT is exact and PSD(f) = DFT(f) DFT(-f). The
PSDs of a pair sum to n, so the *excess* PSD(f) - n/2 of one partner is minus that of the other. A
*key* sums an odd function of the excess over whole orbits of frequencies under a family's
conjugates, so decimating by one of them changes nothing.

The PSD at k f, for an invertible k, is a Galois conjugate of that at f. So the orbits of the
divisors of l are enough to tell PAFs apart. Those of a screened compression are left out, as they
tell little. Opposite keys are only a hint in any case: the PAF decides.
"""

from functools import cache, lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy import uint64 as u64
from numpy.typing import NDArray

from lpsat.algebra import Group, Ints, is_prime, orbits, prime_powers
from lpsat.compiler import borrowing, inlined
from lpsat.native._bitsets import Indices
from lpsat.native._table import BLOCK
from lpsat.native._tuning import CACHED_BYTES
from lpsat.native._vectors import half_totals, join, load, minimum, prefetch, reinterpret, store
from lpsat.planning import Frame

LANES = 4  # frequencies in a vector
_RESIDUES = 2 * LANES  # each has two of 32 bits, for f and -f
_LINE = 16  # residues in a cache line
_NO_SHARES = np.zeros(2 * LANES, np.int64)
_PRIME_BITS = 28  # so that the product of two sums of three residues stays below p 2^32
_LOW = 0xFFFFFFFF


class KeyRule(NamedTuple):
    prime: int
    inverse: int  # of the prime, modulo 2^32
    offsets: Ints  # for each frequency, -n/2; 0 in a spare lane, which then adds nothing
    salts: Ints  # equal within an orbit


@cache
def _roots_of_unity(length: int, rank: int) -> tuple[int, Ints]:
    """The prime of this rank among those that are 1 modulo the length, and
    the powers of an element of that order."""
    top = ((1 << _PRIME_BITS) - 2) // (2 * length) * 2 * length + 1
    prime = next(islice(filter(is_prime, range(top, 0, -2 * length)), rank, None))
    candidates = (pow(base, (prime - 1) // length, prime) for base in range(2, prime))
    root = next(
        r for r in candidates if all(pow(r, length // q, prime) != 1 for q in prime_powers(length))
    )
    return prime, np.array([pow(root, n, prime) for n in range(length)])


@lru_cache(maxsize=64)
def key_rule(frame: Frame, conjugates: Group) -> tuple[KeyRule, NDArray[np.uint32]]:
    """The rule for a family's keys, and the residues of each atom."""
    length, group = frame.length, frame.group
    prime, roots = _roots_of_unity(length, frame.key_prime)
    frequencies: list[int] = []
    salts: list[int] = []
    open_ = set(frame.unscreened or frame.frequencies)
    for orbit in sorted(orbits(length, conjugates)[1:], key=lambda orbit: length % orbit[0] != 0):
        members = [f for f in orbit if f in open_]
        if length % orbit[0] == 0 or len(members) <= -len(frequencies) % LANES:
            frequencies += members  # further orbits only fill spare lanes, to spread the keys
            salts += [(orbit[0] * 0x9E3779B1) & _LOW] * len(members)
    padding = [0] * (-len(frequencies) % LANES)
    offset = -frame.parameters.psd_bound * pow(2, -1, prime) % prime
    rule = KeyRule(
        prime,
        pow(prime, -1, 1 << 32),
        np.array([offset] * len(frequencies) + padding),
        np.array(salts + padding),
    )
    both = np.array([sign * f for f in frequencies for sign in (1, -1)])
    atoms = orbits(length, group)
    residues = np.zeros((len(atoms), 2 * len(rule.salts)), np.uint32)
    for row, atom in zip(residues, atoms, strict=True):
        row[: len(both)] = roots[np.outer(atom, both) % length].sum(axis=0) % prime
    return rule, residues


@inlined
def _signed(words: Any) -> Any:
    """The low half of each word. Processors multiply vectors of these in one step."""
    return words << 32 >> 32


@inlined
def key_shares(residues: Any, offsets: Any, salts: Any, prime: int, inverse: int) -> Any:
    """What each frequency of a vector adds to a key. Residues are below three times the prime.

    Montgomery's reduction gives excess / 2^32, from -p/2 to below 3p/2. Brought within p/2 of 0 it
    is exactly opposite in partners, and so is its product with any function of its square.
    """
    pairs, half = reinterpret(residues, np.int64), prime >> 1
    excess = _signed(pairs) * (pairs >> 32) + offsets
    multiple = _signed(_signed(excess) * np.int32(inverse)) * np.int32(prime)
    raised = reinterpret((excess - multiple) >> 32, np.uint32) + half
    centred = _signed(reinterpret(minimum(raised, raised - prime) - half, np.int64))
    return centred * _signed(((centred * centred) >> 12) ^ salts)


@borrowing
def write_keys(
    outer: Indices,
    inner: Indices,
    members: Indices,
    batch: Indices,
    passed: Indices,
    rule: KeyRule,
    keys: Ints,
) -> None:
    """The key of each candidate that ``passed``, and perhaps one more: they are made two at a time.

    The first three arguments are residues.
    """
    depth = members.shape[1]
    for n in range(len(passed) if outer.nbytes + inner.nbytes > CACHED_BYTES else 0):
        a, b, _ = _rows(batch, passed[n], depth)
        for line in range(0, depth, _LINE):
            prefetch(outer, a + u64(line))
            prefetch(inner, b + u64(line))
    if depth == _RESIDUES:  # as a constant, it spares the inner loop and half of the time
        _sum_shares(outer, inner, members, batch, passed, rule, keys, _RESIDUES)
    else:
        _sum_shares(outer, inner, members, batch, passed, rule, keys, depth)


@inlined
def _sum_shares(
    outer: Indices,
    inner: Indices,
    members: Indices,
    batch: Indices,
    passed: Indices,
    rule: KeyRule,
    keys: Ints,
    depth: int,
) -> None:
    for n in range(0, len(passed), 2):
        one = _rows(batch, passed[u64(n)], depth)
        other = _rows(batch, passed[u64(min(n + 1, len(passed) - 1))], depth)
        shares = load(_NO_SHARES, 0, _RESIDUES)
        for lane in range(0, depth // 2, LANES):
            first = u64(2 * lane)
            both = join(
                _residues(outer, inner, members, one, first),
                _residues(outer, inner, members, other, first),
            )
            offsets, salts = load(rule.offsets, lane, LANES), load(rule.salts, lane, LANES)
            offsets, salts = join(offsets, offsets), join(salts, salts)
            shares = shares + key_shares(both, offsets, salts, rule.prime, rule.inverse)
        store(keys, n, half_totals(shares))


@inlined
def _rows(batch: Indices, candidate: np.uint32, depth: int) -> tuple[Any, Any, Any]:
    query, member, size = candidate // u64(BLOCK), candidate % u64(BLOCK), u64(depth)
    return batch[query, 0] * size, batch[query, 1] * size, member * size


@inlined
def _residues(outer: Indices, inner: Indices, members: Indices, rows: Any, first: np.uint64) -> Any:
    return (
        load(outer, rows[0] + first, _RESIDUES)
        + load(inner, rows[1] + first, _RESIDUES)
        + load(members, rows[2] + first, _RESIDUES)
    )
