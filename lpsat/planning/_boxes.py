"""What a planner hands to the native search: families of boxes, made of slots and signatures.

The search knows nothing of compressions or moments. It sees only the terms defined here.

An *atom* is an orbit of the multiplier group on the positions; with no multipliers it is one
position. Atoms are numbered as ``orbits`` lists them. A *candidate* is a set of atoms, which stands
for the sequence with ones there.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from lpsat.algebra import Group, Ints, Parameters

Signature = tuple[int, ...]
"""A few *digits*, each a residue that adds up over the slots of a candidate: its weight, a moment,
an entry of a compression."""


class Slot(NamedTuple):
    """Some atoms. Its *options* are the subsets whose shares add up to the value."""

    atoms: tuple[int, ...]
    shares: tuple[int, ...]
    value: int

    @classmethod
    def free(cls, atoms: tuple[int, ...]) -> "Slot":
        """A slot with every subset as an option."""
        return cls(atoms, (0,) * len(atoms), 0)

    def options(self) -> Ints:
        """As bit masks, in increasing order. Bit n stands for ``atoms[n]``."""
        return _subsets(self.shares, self.value)


@lru_cache(maxsize=256)
def _subsets(shares: tuple[int, ...], value: int) -> Ints:
    sums = np.zeros(1, np.int16)
    for share in shares:
        sums = np.concatenate((sums, sums + np.int16(share)))
    return np.flatnonzero(sums == value)


def signature_fits(moduli: tuple[int, ...]) -> bool:
    """Whether digits with these moduli pack into one word, with a spare bit each."""
    return len(moduli) * (max(moduli, default=0).bit_length() + 1) < 64


class Screen(NamedTuple):
    """A candidate's *mark* is the sum of its atoms'. Only some marks occur in pairs.

    The search may drop the other candidates, and then need not test the PSD at the multiples of
    ``step``.
    """

    marks: tuple[int, ...]  # of each atom
    allowed: tuple[int, ...]
    step: int


@dataclass(frozen=True, eq=False)
class Frame:
    """What the boxes of a plan share: how a signature is made, and which symmetries may be used.

    A candidate's signature is the sum of its atoms' rows of ``digits``, and of ``pair_digits`` for
    each two of its atoms, each digit reduced by its modulus. Only two atoms of one slot may have
    pair digits.

    The search may replace a candidate by its image under two groups of affine maps, which
    therefore must not change its key: ``symmetries`` permutes the atoms and takes each box to
    itself; ``digit_maps`` holds what maps that keep every slot do to the digits of a signature.
    """

    parameters: Parameters
    group: Group
    frequencies: tuple[int, ...]  # those at which the boxes leave the PSD open
    symmetries: Ints
    digits: Ints
    moduli: tuple[int, ...]
    digit_maps: Ints
    quarter_turn: int | None = None  # a decimation of order 4 that keeps every slot
    pair_digits: Ints | None = None
    key_prime: int = 0  # which of the suitable primes the keys use
    screen: Screen | None = None

    def __post_init__(self) -> None:
        assert signature_fits(self.moduli)
        assert self.digits.shape[1] == self.digit_maps.shape[1] == len(self.moduli)

    @property
    def length(self) -> int:
        return self.parameters.length

    @property
    def unscreened(self) -> tuple[int, ...]:
        """The frequencies that the screen leaves open too."""
        return tuple(f for f in self.frequencies if not self.screen or f % self.screen.step)


class Anchor(NamedTuple):
    """Free atoms that must by themselves have one of some signatures.

    The last two digits are the same in all of these, and likewise in all the box's targets.
    """

    atoms: tuple[int, ...]
    signatures: Ints


class Box(NamedTuple):
    """The candidates that take one option of each slot and have one of the target signatures.

    The atoms of an anchor are in no slot.
    """

    frame: Frame
    slots: tuple[Slot, ...]
    targets: tuple[Signature, ...]
    anchor: Anchor | None = None


class Half(NamedTuple):
    """The candidates for one sequence of a pair. They all have one weight."""

    boxes: list[Box]
    candidates: int  # an estimate of those that the search visits
    density: float = 1  # about how many times the usual share of them pass the PSD test


class Family(NamedTuple):
    """A closed part of a search: no pair has just one of its sequences here.

    Each of its pairs is equivalent to a candidate of the first half with a candidate of the last,
    decimated by one of the *conjugates*. These form a group, which holds -1 and every decimation
    that the frames allow. A single half is its own partner.
    """

    halves: tuple[Half, ...]
    conjugates: Group

    @property
    def candidates(self) -> int:
        return sum(half.candidates for half in self.halves)

    @property
    def frame(self) -> Frame:
        """One of its frames, for what they have in common: the parameters and the frequencies."""
        return self.halves[0].boxes[0].frame


class Plan(Protocol):
    """The families of a search, numbered the same way on every machine."""

    @property
    def description(self) -> str:
        """How the boxes are made, in a few words."""

    @property
    def family_count(self) -> int: ...

    @property
    def candidates(self) -> int: ...

    def order(self) -> Iterator[tuple[int, int]]:
        """The number and the candidates of each family, most pairs per candidate first."""

    def family(self, number: int) -> Family: ...
