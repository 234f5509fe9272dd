"""Which compressions a native search of a composite length fixes, and the boxes that result.

The main compression makes the slots: one for each of its orbits, with that entry fixed. Further
compressions, of sizes coprime to it, make the signature. The rest of the spectrum is left to the
sieve. Every choice finds the same pairs; they differ in speed and in the size of their families.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from lpsat.algebra import (
    Group,
    Ints,
    divisors,
    fixed_shifts,
    invertibles,
    prime_powers,
    signed_orbits,
)
from lpsat.planning import _tuning as tuning
from lpsat.planning._boxes import Box, Frame, Slot, signature_fits
from lpsat.planning._compressions import CompressionSpace
from lpsat.planning._names import OTHER_FACTOR
from lpsat.planning._screen import SCREENED, screen_of
from lpsat.problem import Problem


def frequency_classes(length: int, group: Group) -> list[int]:
    """One frequency, other than 0, of each class on which the PSD of a fixed sequence is equal."""
    return [orbit[0] for orbit in signed_orbits(length, group)]


def count_sequences(length: int, group: Group, weight: int) -> int:
    """The sequences of this weight that the group fixes."""
    return CompressionSpace(length, 1, group).ways[0][weight]


@dataclass(frozen=True)
class Layout:
    """The main compression, and the others whose entries are the digits of the signature."""

    main: CompressionSpace
    others: tuple[CompressionSpace, ...] = ()
    key_prime: int = 0

    @property
    def description(self) -> str:
        text = f"slots from the {self.main.size}-compression" if self.main.size > 1 else "one slot"
        if self.others:
            sizes = " and ".join(f"{space.size}-compression" for space in self.others)
            text += f", signatures from the {sizes}"
        return text

    @property
    def moduli(self) -> tuple[int, ...]:
        """Each exceeds any entry, so that congruent signatures are equal."""
        return tuple(s.length // s.size + 1 for s in self.others for _ in s.orbits)

    def with_signature(self, spaces: Iterable[CompressionSpace]) -> "Layout":
        """This layout with as many of the further compressions as fit into a signature."""
        layout = self
        for space in spaces:
            wider = replace(self, others=(*layout.others, space))
            layout = wider if signature_fits(wider.moduli) else layout
        return layout

    @cached_property
    def _maps(self) -> list[tuple[int, int]]:
        """The maps i -> k i + t that keep every slot and the multipliers, each action once."""
        length, size, group = self.main.length, self.main.size, self.main.group
        if min(map(len, self.main.shares)) > tuning.WHOLE_SLOT:
            return [(1, 0)]
        keeping = {k for k in invertibles(length) if k % size == 1 % size}
        steps = sorted({min(keeping & {h * k % length for h in group}) for k in keeping})
        return list(product(steps, (t for t in fixed_shifts(length, group) if t % size == 0)))

    @property
    def reduction(self) -> int:
        """About how many candidates stand behind each that the search visits."""
        return len(self._maps)

    def _action(self, space: CompressionSpace) -> Ints:
        """What each of the maps does to the orbits of a space."""
        steps, shifts = np.array(self._maps).T[:, :, None]
        leaders = np.array([orbit[0] for orbit in space.orbits])
        return np.asarray(space.orbit_of[(steps * leaders + shifts) % space.size])

    @cached_property
    def _digit_maps(self) -> Ints:
        """What each of the maps does to the digits."""
        moved = np.zeros((len(self._maps), 0), np.int64)
        for space in self.others:
            moved = np.hstack((moved, moved.shape[1] + self._action(space)))
        return moved

    @cached_property
    def frame(self) -> Frame:
        length, group, digit_maps = self.main.length, self.main.group, self._digit_maps
        atoms = CompressionSpace(length, length, group)
        digits = np.zeros((len(atoms.orbits), len(self.moduli)), np.int64)
        for digit, shares in enumerate(shares for space in self.others for shares in space.shares):
            digits[list(shares), digit] = list(shares.values())
        still = (digit_maps == np.arange(len(self.moduli))).all(axis=1)
        fixed = [length // space.size for space in (self.main, *self.others)]
        frequencies = (f for f in frequency_classes(length, group) if all(f % n for n in fixed))
        turns = (k for k, _ in self._maps if k**4 % length in group and k**2 % length not in group)
        screened = length % SCREENED == 0 and self.main.size % SCREENED and not self.others
        return Frame(
            self.main.parameters,
            group,
            tuple(frequencies),
            self._action(atoms)[still],
            digits,
            self.moduli,
            np.unique(digit_maps, axis=0),
            next(turns, None),
            key_prime=self.key_prime,
            screen=screen_of(replace(self.main, size=SCREENED)) if screened else None,
        )

    def slots(self, compression: Sequence[int]) -> tuple[Slot, ...]:
        return tuple(
            Slot(tuple(shares), tuple(shares.values()), compression[orbit[0]])
            for orbit, shares in zip(self.main.orbits, self.main.shares, strict=True)
        )

    def box(self, compression: Sequence[int], others: Sequence[Sequence[Sequence[int]]]) -> Box:
        """The sequences with this main compression and any of these for each other size."""
        targets = (
            tuple(
                x[orbit[0]] for s, x in zip(self.others, chosen, strict=True) for orbit in s.orbits
            )
            for chosen in product(*others)
        )
        return Box(self.frame, self.slots(compression), tuple(targets))

    def conjugates(self, residues: Iterable[int]) -> Group:
        """The decimations that act on the main compression as one of these, or its negative."""
        size, group = self.main.size, self.main.group
        wanted = {sign * h * k % size for k in residues for h in group for sign in (1, -1)}
        return tuple(k for k in invertibles(self.main.length) if k % size in wanted)

    def estimate(self) -> tuple[int, int]:
        """Rough numbers of candidates and of main compressions, without listing any."""
        main = self.main
        weights = set(main.parameters.weights)
        sequences = sum(count_sequences(main.length, main.group, weight) for weight in weights)
        candidates = Fraction(sequences, self.reduction)
        for space in (main, *self.others):
            candidates *= tuning.KEPT_PER_FREQUENCY ** len(
                frequency_classes(space.size, space.group)
            )
        symmetries = len(main.symmetries)
        return int(candidates / symmetries), int(
            main.volume()
        ) // symmetries // tuning.VOLUME_PER_BOX


def _listable(problem: Problem, sizes: Iterable[int]) -> list[CompressionSpace]:
    spaces = (CompressionSpace.of(problem, size) for size in sorted(sizes) if size < problem.length)
    return [space for space in spaces if space.volume() <= tuning.QUICK_VOLUME]


def _cheapest(mains: Iterable[CompressionSpace]) -> Layout:
    def cost(layout: Layout) -> int:
        candidates, boxes = layout.estimate()
        return candidates + boxes * tuning.BOX_COST

    return min(map(Layout, mains), key=cost)


@lru_cache(maxsize=16)
def choose_layout(problem: Problem) -> Layout:
    """The layout that promises to be fastest. It depends on the problem alone."""
    sizes = divisors(problem.length)
    layout = _cheapest(
        _listable(problem, problem.factors or sizes[1:]) or _listable(problem, sizes)
    )
    candidates, boxes = layout.estimate()
    if candidates <= tuning.LARGE_FAMILY * max(boxes, 100):
        return layout
    factors = problem.factors or prime_powers(problem.length).values()
    coprime = (n for n in factors if math.gcd(n, layout.main.size) == 1)
    return layout.with_signature(_listable(problem, coprime))


def other_layout(problem: Problem) -> Layout:
    """The best layout on another compression, a coprime one if possible; else on none."""
    taken = choose_layout(problem).main.size
    others = [s for s in _listable(problem, divisors(problem.length)[1:]) if s.size != taken]
    coprime = [space for space in others if math.gcd(space.size, taken) == 1]
    layout = _cheapest(coprime or others or [CompressionSpace.of(problem, 1)])
    return replace(layout, key_prime=tuning.KEY_PRIMES[OTHER_FACTOR])
