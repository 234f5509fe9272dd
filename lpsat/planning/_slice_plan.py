"""The plan slices, which cuts each family of compressions into smaller closed parts.

Let the main compression have n entries, so that a sequence is n columns of height h. A shift by a
multiple of n moves each column onto itself. The PAF at such a shift is therefore a sum over the
slots, and can be part of a signature. Its two values in a pair add up to lambda. So fixing it for
u fixes it for v, and a family falls into slices that share no pair.

A decimation permutes these shifts. We add the PAF over each of two or three classes of them, which
it permutes as wholes, and a slice takes whole orbits of the family's conjugates.

Slices are far from equally rich. A sequence passes the PSD test only if its PAF is nearly flat, so
pairs crowd where the digits are near their mean. The best slice of each family comes early.
"""

import dataclasses
import heapq
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from lpsat.algebra import Ints, invertibles, is_prime, orbits
from lpsat.planning import _tuning as tuning
from lpsat.planning._boxes import Box, Family, Frame, Half, Signature, Slot
from lpsat.planning._compression_plan import CompressionPlan
from lpsat.planning._layout import Layout
from lpsat.planning._names import SLICES

_MODULUS = tuning.SLICE_MODULUS
_ONE = 1 << 24  # shares are in fixed point, so that every machine makes the same slices
_NARROWING = 3
"""Passing the PSD test makes a PSD uniform that was exponential, which leaves a third of the
variance of the PAF. So the density of a digit among those that pass is the cube of that in all."""


class _Slice(NamedTuple):
    values: tuple[list[Signature], list[Signature]]  # of the digits, in the first and last half
    shares: tuple[int, int]  # of each half's candidates
    densities: tuple[float, float]  # as in Half
    richness: int  # its pairs for each candidate, over those of the family's best slice


def shift_classes(layout: Layout) -> list[tuple[int, ...]]:
    """The classes of multiples of the main size, as residues modulo the height.

    There are none if the layout cannot be sliced. That includes one with a signature of its own:
    more digits would leave its tables nearly empty.
    """
    main = layout.main
    height = main.length // main.size
    if layout.others or not is_prime(height) or max(map(len, main.shares)) > tuning.WHOLE_SLOT:
        return []
    for count in tuning.SLICES:
        powers = {pow(k, count, height) for k in invertibles(height)}
        classes = orbits(height, powers)[1:]
        kept = powers >= {height - 1, *(h % height for h in main.group)}
        if len(classes) == count and kept:
            return classes
    return []


class SlicePlan:
    """Slice k of family f of the plan below has the number f * (the most slices) + k."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._whole = layout, CompressionPlan(layout)
        self._classes = shift_classes(layout)
        self._class_of = {j: n for n, members in enumerate(self._classes) for j in members}
        self._count = tuning.SLICES[len(self._classes)]
        self._points = list(product(range(_MODULUS), repeat=len(self._classes) - 1))
        self._slot_shares = cache(self._find_slot_shares)
        self._slices = cache(self._find_slices)
        self.description = f"{layout.description}, sliced by the PAF within the slots"
        counts = (len(self._closed_sets(family)) for family, _ in self._whole.order())
        self.family_count = sum(min(count, self._count) for count in counts)
        self.candidates = self._whole.candidates

    @cached_property
    def _products(self) -> Ints:
        """For atoms a and b and each class, what a[i] b[i + s] adds over half of its shifts."""
        main = self._layout.main
        atom_of = dataclasses.replace(main, size=main.length).orbit_of
        products = np.zeros((atom_of.max() + 1, atom_of.max() + 1, len(self._classes)), np.int64)
        for digit, members in enumerate(self._classes):
            for j in members[: len(members) // 2]:  # the others are their negatives
                np.add.at(products[:, :, digit], (atom_of, np.roll(atom_of, -j * main.size)), 1)
        return products

    def _permutation(self, k: int) -> list[int]:
        """What reading a sequence in steps of k does to the digits."""
        height = len(self._class_of) + 1
        return [self._class_of[k * members[0] % height] for members in self._classes]

    @cached_property
    def _frame(self) -> Frame:
        """The layout's symmetries stay: a slice's values are closed under them."""
        products, count = self._products, len(self._classes)
        return dataclasses.replace(
            self._layout.frame,
            digits=products.diagonal().T % _MODULUS,
            moduli=(_MODULUS,) * count,
            digit_maps=np.arange(count)[None],
            pair_digits=(products + products.transpose(1, 0, 2)) % _MODULUS,
            key_prime=tuning.KEY_PRIMES[SLICES],
        )

    def _find_slot_shares(self, slot: Slot) -> Ints:
        """The share of a slot's options with each value of the digits; the last one follows."""
        bits = (slot.options()[:, None] >> np.arange(len(slot.atoms)) & 1).astype(np.float32)
        own = self._products[np.ix_(slot.atoms, slot.atoms)].astype(np.float32)  # small, so exact
        point = np.zeros(len(bits), np.int64)
        for digit in range(len(self._classes) - 1):
            values = (bits @ own[:, :, digit] * bits).sum(axis=1).astype(np.int64)
            point = point * _MODULUS + values % _MODULUS
        return np.bincount(point, minlength=len(self._points)) * _ONE // len(bits)

    @cached_property
    def _differences(self) -> Ints:
        """The number of the difference of each two points."""
        points = np.array(self._points)
        places = _MODULUS ** np.arange(points.shape[1])[::-1]
        return np.asarray((points[:, None] - points) % _MODULUS @ places)

    def _shares(self, compressions: Ints) -> dict[Signature, int]:
        """For each value that the digits can have in a half, its share of the candidates."""
        main, sums, sequences = self._layout.main, np.zeros(len(self._points), object), 0
        for row in compressions.tolist():
            shares = _ONE * (np.arange(len(self._points)) == 0)
            for slot in self._layout.slots(row):
                shares = self._slot_shares(slot)[self._differences] @ shares // _ONE
            sums += shares.astype(object) * main.decompressions(row)
            sequences += main.decompressions(row)
        return dict(zip(self._values(compressions), sums // sequences + 1, strict=True))

    def _values(self, compressions: Ints) -> list[Signature]:
        """Those that the digits can have in a half, in the order of the points.

        Any two ones of a column meet at one shift, up to sign. So the digits add up to the number
        of such twos, which is the same for all compressions of a half.
        """
        total = sum(entry * (entry - 1) // 2 for entry in compressions[0].tolist())
        return [(*point, (total - sum(point)) % _MODULUS) for point in self._points]

    def _partner(self, value: Signature) -> Signature:
        total = self._layout.main.parameters.paf_constant * len(self._classes[0]) // 2
        return tuple((total - digit) % _MODULUS for digit in value)

    def _closed_sets(self, family: int) -> list[list[Signature]]:
        """The least sets of values of the first half that no conjugate leads out of.

        In a family with one half, v is a candidate decimated so that its excess is negated. The
        set then also holds the value that this candidate has.
        """
        main = self._whole.main_family(family)
        keeping, negating = (
            {tuple(self._permutation(k)) for k in self._layout.conjugates(residues)}
            for residues in (main.keeping, main.negating)
        )
        closed = set()
        for value in self._values(main.halves[0]):
            images = [(value, keeping), (self._partner(value), negating)]
            closed.add(
                frozenset(tuple(x[n] for n in move) for x, moves in images for move in moves)
            )
        return sorted(map(sorted, closed))

    def _find_slices(self, family: int) -> list[_Slice]:
        """The richest first."""
        main, sizes = self._whole.main_family(family), self._whole.sizes(family)
        first, last = (self._shares(half) for half in (main.halves[0], main.halves[-1]))

        def pairs(values: list[Signature]) -> int:
            return sum(int((first[x] * last[self._partner(x)]) ** _NARROWING) for x in values)

        def cost(values: list[Signature]) -> int:
            return sum(sizes[0] * first[x] + sizes[-1] * last[self._partner(x)] for x in values)

        closed = sorted(
            self._closed_sets(family),
            key=lambda values: -(pairs(values) * max(sizes) // cost(values)),
        )
        runs = _runs(list(map(cost, closed)), min(self._count, len(closed)))
        best: list[Signature] = []
        slices = []
        for values in ([x for n in run for x in closed[n]] for run in runs):
            best = best or values
            partners = sorted(map(self._partner, values))
            shares = sum(map(first.__getitem__, values)), sum(map(last.__getitem__, partners))
            richness = _ONE * pairs(values) * cost(best) // (pairs(best) * cost(values) or 1)
            densities = _density(first, values), _density(last, partners)
            slices.append(_Slice((values, partners), shares, densities, richness))
        return slices

    def order(self) -> Iterator[tuple[int, int]]:
        """Slices by their family's rate times their richness. That is at most the rate, so the
        families need not be visited before their turn."""
        waiting: list[tuple[int, int, int]] = []

        def offer(family: int, number: int) -> None:
            if number < len(self._slices(family)):
                rate = self._whole.rate(family) * self._slices(family)[number].richness
                heapq.heappush(waiting, (-rate, family, number))

        def due(above: int) -> Iterator[tuple[int, int]]:
            while waiting and -waiting[0][0] >= above:
                _, family, number = heapq.heappop(waiting)
                yield family * self._count + number, sum(self._sizes(family, number))
                offer(family, number + 1)

        for family, _ in self._whole.order():
            yield from due(self._whole.rate(family) * _ONE)
            offer(family, 0)
        yield from due(0)

    def _sizes(self, family: int, number: int) -> list[int]:
        sizes, shares = self._whole.sizes(family), self._slices(family)[number].shares
        return [size * share // _ONE + 1 for size, share in zip(sizes, shares, strict=False)]

    def family(self, number: int) -> Family:
        number, own = divmod(number, self._count)
        whole, halves = self._whole.family(number), []
        part, sizes = self._slices(number)[own], self._sizes(number, own)
        for n, half in enumerate(whole.halves):
            boxes = [Box(self._frame, box.slots, tuple(part.values[n])) for box in half.boxes]
            halves.append(Half(boxes, sizes[n], part.densities[n]))
        return Family(tuple(halves), whole.conjugates)


def _density(shares: dict[Signature, int], values: list[Signature]) -> float:
    """The share of some values among the candidates that pass, over their share among all."""
    passing = {value: int(share) ** _NARROWING for value, share in shares.items()}
    own = sum(passing[value] for value in values) / sum(passing.values())
    return own * _ONE / sum(int(shares[value]) for value in values)


def _runs(costs: list[int], count: int) -> Iterator[range]:
    """Cut a list into so many runs, none of them empty, of about equal cost."""
    assert count <= len(costs)
    start = 0
    for left in range(count, 1, -1):
        end, fair = start + 1, sum(costs[start:]) // left
        while end + left <= len(costs) and sum(costs[start : end + 1]) <= fair:
            end += 1
        yield range(start, end)
        start = end
    yield range(start, len(costs))
