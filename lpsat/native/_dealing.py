"""The recursion above the sieve: it deals the slots of a box out to the parts of pieces.

Slots that fit in no part are fixed one option at a time, which gives a piece for each. However the
slots are dealt, the pieces hold an image of every candidate: the choices here bear on speed and
memory only.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from lpsat.native import _tuning as tuning
from lpsat.native._fillings import (
    count_fillings,
    in_quarters,
    is_kept,
    leaders,
    option_count,
    options,
)
from lpsat.native._lanes import can_fold
from lpsat.native._pieces import Piece, row_bytes
from lpsat.native._table import BLOCK
from lpsat.planning import WHOLE_SLOT, Box, Frame, Slot

_PART_ATOMS = 62  # a filling is a mask in a signed word

_Sizes = tuple[tuple[int, int], ...]  # the options and the atoms of each of some slots


def pieces(box: Box, part_bytes: int = tuning.PART_BYTES) -> Iterator[Piece]:
    """Pieces that between them hold an image of every candidate of the box.

    A part takes about ``part_bytes`` at most. Usually one long slot may exceed that, as cutting it
    costs time; but not if less than the usual is asked for.
    """
    rows = max(part_bytes // row_bytes(box.frame), tuning.LEAST_PART_ROWS)
    deal = _anchored_pieces if box.anchor else _dealt_pieces
    for piece in deal(box, min(rows, tuning.PART_ROWS)):
        yield from piece.within(rows) if part_bytes < tuning.PART_BYTES else [piece]


def _dealt_pieces(box: Box, rows: int) -> Iterator[Piece]:
    frame, targets = box.frame, np.array(box.targets, np.int64)
    whole = all(len(slot.atoms) <= WHOLE_SLOT for slot in box.slots)
    digit_maps = frame.digit_maps if whole else np.arange(len(frame.moduli))[None]
    assert whole or frame.pair_digits is None, "pair digits add up over whole slots only"
    if len(digit_maps) > 1:
        targets = np.unique(targets[:, digit_maps].reshape(-1, len(frame.moduli)), axis=0)
    short = tuple(slot for slot in box.slots if len(slot.atoms) <= WHOLE_SLOT)
    long = tuple(slot for slot in box.slots if slot not in short)
    for split in _short_slots(long, min(WHOLE_SLOT, tuning.SPLIT_SLOT)):
        slots = short + split
        if not count_fillings(slots):
            continue
        rest = sorted((s for s in slots if option_count(s) > 1), key=option_count, reverse=True)
        symmetric = _take_symmetric(frame, rest, short)
        orbits = len(leaders(frame, symmetric).masks)
        total = orbits * count_fillings(rest)
        if frame.moduli:
            block = _take_signed_block(rest, total * len(digit_maps), rows)
            inner = _take(rest, rows)
        else:
            block = (), _take_block(rest, total)
            inner = _take(rest, min(math.isqrt(orbits * count_fillings(rest)), rows))
        room = _PART_ATOMS - sum(len(slot.atoms) for slot in symmetric)
        outer = _take(rest, rows // orbits, room, at_least_one=False)
        folded = whole and can_fold(frame) and _fills_quarters(frame, block[1], total)
        for fixed in _choices(rest + [slot for slot in slots if option_count(slot) == 1]):
            yield Piece(frame, fixed, outer, symmetric, inner, block, targets, digit_maps, folded)


def _anchored_pieces(box: Box, rows: int) -> Iterator[Piece]:
    """The anchor is the block. Its rows and the others are read out of order, so each two parts
    are made equal, which keeps them smallest."""
    anchor = box.anchor
    assert anchor is not None
    left, right = (tuple(Slot.free((atom,)) for atom in anchor.atoms[n::2]) for n in (0, 1))
    rest, targets = list(box.slots), np.array(box.targets, np.int64)
    inner = _take(rest, min(math.isqrt(2 * count_fillings(rest)), rows))
    outer = _take(rest, rows)
    for fixed in _choices(rest):
        yield Piece(
            box.frame,
            fixed,
            outer,
            (),
            inner,
            (left, right),
            targets,
            box.frame.digit_maps,
            folded=False,
            anchored=anchor.signatures,
        )


def _choices(slots: Sequence[Slot]) -> Iterator[tuple[int, ...]]:
    """The atoms of each way to fill the slots."""
    for masks in product(*(options(slot).masks.tolist() for slot in slots)):
        yield tuple(
            atom
            for slot, mask in zip(slots, masks, strict=True)
            for bit, atom in enumerate(slot.atoms)
            if (mask >> bit) & 1
        )


def _fills_quarters(frame: Frame, block: tuple[Slot, ...], total: int) -> bool:
    """Whether a block is worth folding, which fills up its last table with repeats."""
    if total < tuning.FOLDED_CANDIDATES:
        return False
    return len(in_quarters(frame, block).masks) <= 1.1 * count_fillings(block)


def _short_slots(slots: tuple[Slot, ...], longest: int) -> Iterator[tuple[Slot, ...]]:
    """Halve the slots that are too long to list, in every way to share out their values."""
    long = next((n for n, slot in enumerate(slots) if len(slot.atoms) > longest), None)
    if long is None:
        yield slots
        return
    atoms, shares, value = slots[long]
    cut = len(atoms) // 2
    values = (v for v in _sums(shares[:cut]) if value - v in _sums(shares[cut:]))
    for first in sorted(values, key=lambda v: (abs(2 * v - value), v)):
        halves = (
            Slot(atoms[:cut], shares[:cut], first),
            Slot(atoms[cut:], shares[cut:], value - first),
        )
        yield from _short_slots((*slots[:long], *halves, *slots[long + 1 :]), longest)


@lru_cache(maxsize=256)
def _sums(shares: tuple[int, ...]) -> frozenset[int]:
    sums = frozenset([0])
    for share in shares:
        sums |= {total + share for total in sums}
    return sums


def _take(
    slots: list[Slot], rows: float, atoms: int = _PART_ATOMS, at_least_one: bool = True
) -> tuple[Slot, ...]:
    """Remove and return the first slots that fit into a part of at most so many rows and atoms."""
    taken: list[Slot] = []
    for slot in list(slots):
        fits = option_count(slot) <= rows or (at_least_one and not taken)
        if fits and len(slot.atoms) <= atoms:
            rows, atoms = rows / option_count(slot), atoms - len(slot.atoms)
            taken.append(slot)
            slots.remove(slot)
    return tuple(taken)


def _take_symmetric(frame: Frame, slots: list[Slot], unsplit: Sequence[Slot]) -> tuple[Slot, ...]:
    """Slots that the symmetries keep, with enough fillings to tell most of them apart."""
    if len(frame.symmetries) == 1:
        return ()
    kept = [slot for slot in slots if slot in unsplit and is_kept(frame, slot.atoms)]
    taken = _take(kept, tuning.PART_ROWS)
    while count_fillings(taken[:-1]) >= tuning.LEADER_SURPLUS * len(frame.symmetries):
        taken = taken[:-1]
    for slot in taken:
        slots.remove(slot)
    return taken


def _take_block(slots: list[Slot], total: int) -> tuple[Slot, ...]:
    """The slots whose fillings use the tables best."""
    return _take_sizes(slots, _best_block(_sizes(slots), total))


def _take_signed_block(
    slots: list[Slot], total: int, rows: int
) -> tuple[tuple[Slot, ...], tuple[Slot, ...]]:
    """The same where there is a signature, in two parts of at most so many rows."""
    block = list(_take_sizes(slots, _best_signed_block(_sizes(slots), total, rows)))
    second = _take(block, rows)
    first = _take(block, rows, at_least_one=False)
    slots += block
    return first, second


def _sizes(slots: list[Slot]) -> _Sizes:
    return tuple((option_count(slot), len(slot.atoms)) for slot in slots)


def _take_sizes(slots: list[Slot], sizes: _Sizes) -> tuple[Slot, ...]:
    return tuple(slots.pop(_sizes(slots).index(size)) for size in sizes)


def _blocks(sizes: _Sizes, most: int, atoms: int) -> dict[int, _Sizes]:
    """A way to get each number of members: from one slot, or from several within the limits."""
    blocks: dict[int, _Sizes] = {1: ()}
    for size in sizes:
        for members, chosen in list(blocks.items()):
            fits = members * size[0] <= most or not chosen
            if fits and sum(n for _, n in chosen) + size[1] <= atoms:
                blocks.setdefault(members * size[0], (*chosen, size))
    return blocks


@lru_cache(maxsize=1024)
def _best_block(sizes: _Sizes, total: int) -> _Sizes:
    blocks = _blocks(sizes, tuning.LARGEST_BLOCK, _PART_ATOMS)
    return blocks[min(blocks, key=lambda n: -(-n // BLOCK) * (total // n + tuning.TABLE_COST))]


@lru_cache(maxsize=1024)
def _best_signed_block(sizes: _Sizes, total: int, rows: int) -> _Sizes:
    """Members come in classes of equal signature, and each class leaves half a table empty.

    With n members, that wastes total / 2n queries, and the full tables cost n TABLE_COST / BLOCK.
    """
    blocks = _blocks(sizes, rows * rows, 2 * _PART_ATOMS)
    return blocks[min(blocks, key=lambda n: total // (2 * n) + n * tuning.TABLE_COST // BLOCK)]
