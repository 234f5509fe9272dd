"""The parts of a piece as arrays. Each *row* is a filling, with its signature and its DFT.

The DFT comes twice: rounded, as the *spectrum* that the sieve tests, and exact, as the *residues*
that make a key. All three add up over the rows that make a candidate, which is why four short
lists can stand for their whole product.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lpsat.algebra import Ints
from lpsat.compiler import compiled
from lpsat.native._fillings import Fillings
from lpsat.native._lanes import FINE_BITS
from lpsat.native._signatures import Classes, Packing, subtract
from lpsat.native._vectors import aligned_zeros, load, lowest_bit, store, where

_STEP = 8


class Rows(NamedTuple):
    """The fillings of one part, sorted by signature, each with the ``fixed`` atoms."""

    atoms: Ints
    fixed: Ints
    masks: Ints
    classes: Classes


class Part(NamedTuple):
    spectra: NDArray[np.int16]  # re and im at each frequency
    residues: NDArray[np.uint32]  # as ``key_rule`` lays them out, below the prime


def sorted_rows(
    fillings: Fillings, fixed: tuple[int, ...], signatures: Ints, of_pairs: Ints, packing: Packing
) -> Rows:
    """``signatures`` has those of the atoms, and ``of_pairs`` those of each two, or is empty."""
    atoms, always, masks = (
        np.array(fillings.atoms, np.int64),
        np.array(fixed, np.int64),
        fillings.masks,
    )
    if not packing.guards:
        return Rows(atoms, always, masks, Classes.of(np.zeros(len(masks), np.int64)))
    sums = sum_signatures(atoms, always, masks, signatures, of_pairs, packing)
    order = np.argsort(sums, kind="stable")
    return Rows(atoms, always, masks[order], Classes.of(sums[order]))


def part_of(
    rows: Rows, spectra: NDArray[np.uint32], residues: NDArray[np.uint32], prime: int
) -> Part:
    """``spectra`` and ``residues`` have those of the atoms."""
    part = Part(
        aligned_zeros((len(rows.masks), spectra.shape[1]), np.int16),
        aligned_zeros((len(rows.masks), residues.shape[1]), np.uint32),
    )
    sum_atoms(*rows[:3], spectra, residues, prime, part.spectra, part.residues)
    return part


@compiled
def _take_away(
    negative: int, chosen: Ints, count: int, signatures: Ints, of_pairs: Ints, packing: Packing
) -> int:
    """Subtract the signature of the first ``count`` of some atoms."""
    for n in range(count):
        negative = subtract(negative, signatures[chosen[n]], packing)
        for earlier in range(n if len(of_pairs) else 0):
            both = of_pairs[np.uint64(chosen[n]), np.uint64(chosen[earlier])]
            negative = subtract(negative, both, packing)
    return negative


@compiled
def sum_signatures(
    atoms: Ints, fixed: Ints, masks: Ints, signatures: Ints, of_pairs: Ints, packing: Packing
) -> Ints:
    """The fixed atoms are in other slots than the rest, so no pair has one of each."""
    sums, chosen = np.empty(len(masks), np.int64), np.empty(len(atoms), np.int64)
    base = _take_away(0, fixed, len(fixed), signatures, of_pairs, packing)
    for row in range(len(masks)):
        count, mask = 0, masks[row]
        while mask:
            chosen[count] = atoms[lowest_bit(mask)]
            count, mask = count + 1, mask & (mask - 1)
        negative = _take_away(base, chosen, count, signatures, of_pairs, packing)
        sums[row] = subtract(0, negative, packing)
    return sums


@compiled
def sum_atoms(
    atoms: Ints,
    fixed: Ints,
    masks: Ints,
    spectra: NDArray[np.uint32],
    residues: NDArray[np.uint32],
    prime: int,
    out_spectra: NDArray[np.int16],
    out_residues: NDArray[np.uint32],
) -> None:
    width, depth = spectra.shape[1], residues.shape[1]
    chosen = np.empty(len(fixed) + len(atoms), np.int64)
    fine, zeros = np.empty(width, np.uint32), np.zeros(_STEP, np.uint32)
    for n in range(len(fixed)):
        chosen[n] = fixed[n]
    for row in range(len(masks)):
        count, mask = len(fixed), masks[row]
        while mask:
            chosen[count] = atoms[lowest_bit(mask)]
            count, mask = count + 1, mask & (mask - 1)
        for lane in range(0, width, _STEP):
            spectrum = load(zeros, 0, _STEP) + (1 << (FINE_BITS - 1))
            for n in range(count):
                spectrum = spectrum + load(spectra, chosen[n] * width + lane, _STEP)
            store(fine, lane, spectrum >> FINE_BITS)
        for lane in range(width):
            out_spectra[row, lane] = fine[lane]
        for lane in range(0, depth, _STEP):
            residue = load(zeros, 0, _STEP)
            for n in range(count):
                residue = residue + load(residues, chosen[n] * depth + lane, _STEP)
                residue = where(residue > prime - 1, residue - prime, residue)
            store(out_residues, row * depth + lane, residue)
