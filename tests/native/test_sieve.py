"""The sieve against plain arithmetic: it may keep a little too much, and never too little."""

import itertools
import os
import random

import llvmlite.binding
import numba
import numpy as np
import pytest
from support import DIGESTS, digest, run

from lpsat.algebra import decimate, psd
from lpsat.algebra._groups import generated_group
from lpsat.algebra._sequences import bit_rows, paf_rows
from lpsat.native._dealing import pieces
from lpsat.native._keys import LANES, key_shares
from lpsat.native._lanes import Shape
from lpsat.native._pairings import Pairing
from lpsat.native._pieces import Piece
from lpsat.native._sieve import Scratch, sieve_for
from lpsat.native._signatures import Classes
from lpsat.native._table import BLOCK, RADIUS, REACH
from lpsat.native._tasks import LoadedPiece, Task
from lpsat.native._vectors import load, store
from lpsat.planning._plans import native_plan
from lpsat.problem._problem import Problem


def sampled_pieces(length, multipliers=()):
    plan, rng = native_plan(Problem.of(length, multipliers=multipliers)), random.Random(length)
    for number, _ in itertools.islice(plan.order(), 3):
        family = plan.family(number)
        box = rng.choice(rng.choice(family.halves).boxes)
        yield LoadedPiece(next(pieces(box)), family.conjugates)


def shortened(task, queries):
    tiles = task.tiles[np.argsort(-task.tiles[:, 2] * task.tiles[:, 4], kind="stable")[:2]]
    tiles[:, 4] = np.minimum(tiles[:, 4], queries)
    return Task(task.piece, tiles)


@pytest.mark.parametrize(
    "length, multipliers",
    [(21, ()), (31, ()), (35, ()), (45, ()), (49, ()), (55, ()), (77, ()), (169, (22,))],
)
def test_the_sieve_keeps_what_passes_the_exact_test(length, multipliers):
    weight, passing = (length + 1) // 2, 0
    for piece in sampled_pieces(length, multipliers):
        firsts = itertools.islice(piece.tasks(lambda: None), 20)
        task = shortened(max(firsts, key=lambda task: task.candidates), 150)
        kept = set(piece.run(task).places.tolist())
        members = np.repeat(task.tiles[:, 2], task.tiles[:, 4])
        places = np.flatnonzero(np.arange(BLOCK) < members[:, None]).astype(np.uint32)
        sequences = piece.sequences(task, places)
        assert (sequences.sum(axis=1) == weight).all()
        peaks = (abs(np.fft.rfft(sequences)[:, 1:]) ** 2).max(axis=1)
        passes = peaks <= weight + 1e-9
        if piece.shape.screened:
            screen = piece.piece.frame.screen
            passes &= np.isin(sequences @ np.array(screen.marks), screen.allowed)
        exact = set(places[passes].tolist())
        assert exact <= kept <= set(places[peaks <= weight * 1.002].tolist())
        passing += len(exact)
    assert passing


@pytest.mark.parametrize("shape", [Shape(16, 1), Shape(24, 4), Shape(32, 1)])
def test_values_on_the_boundary_pass_wherever_the_parts_lie(shape):
    """Query n and member n add up to the largest value that rounding can make of a true pass, at
    every frequency. The parts lie anywhere, on cell borders and around the circle too."""
    rng = np.random.default_rng(shape.width)
    piece = next(sampled_pieces(35))
    parts, _, targets, packing, rule, _, allowed = piece._given
    quarter = BLOCK // 4
    one, block = (Classes.of(np.zeros(rows, np.int64)) for rows in (1, BLOCK))

    def part(points):
        spectra = np.zeros((len(points), shape.row), np.int16)
        spectra[:, : 2 * shape.width] = points.reshape(len(points), -1).astype(np.int16)
        residues = np.zeros((len(points), parts[0].residues.shape[1]), np.uint32)
        return type(parts[0])(spectra, residues)

    for spread in (RADIUS, 1 << 15):
        planes = rng.integers(-spread, spread, (BLOCK, shape.planes, 2))
        members = np.hstack([np.roll(planes, -n * quarter, axis=0) for n in range(shape.folds)])
        angles = rng.integers(0, 64, (BLOCK, shape.width)) * np.pi / 32
        rim = np.stack((np.cos(angles), np.sin(angles)), axis=2) * (RADIUS + 3)
        queries = np.trunc(rim).astype(int) - members
        border = (queries >> 10 << 10) - rng.integers(0, 2, queries.shape)
        moved = (queries - border)[:, : shape.planes] if shape.folds == 1 else 0
        queries, members = queries - moved, members + moved
        zero = part(np.zeros((1, shape.width, 2), int))
        keys, places = np.empty(BLOCK * BLOCK, np.int64), np.empty(BLOCK * BLOCK, np.uint32)
        count = sieve_for(shape)(
            (part(queries), zero, zero, part(members)),
            (Pairing(block, one), Pairing(one, block)),
            *(targets, packing, rule, shape.planes, allowed, np.array([[0, 0, BLOCK, 0, BLOCK]])),
            *(Scratch.of(shape), np.zeros((BLOCK, zero.residues.shape[1]), np.uint32)),
            *(keys, places),
        )
        sums = (queries[:, None] + members).astype(np.int16).astype(np.int64)
        expected = np.flatnonzero(((sums**2).sum(axis=3) <= REACH**2).all(axis=2))
        assert set(range(0, BLOCK * BLOCK, BLOCK + 1)) <= set(expected.tolist())
        assert sorted(places[:count]) == expected.tolist()


def key_of(frame, conjugates, sequence):
    """Sieve a piece that holds this one sequence."""
    fixed = tuple(np.flatnonzero(sequence).tolist())
    none = np.zeros((1, 0), np.int64)
    piece = LoadedPiece(Piece(frame, fixed, (), (), (), ((), ()), none, none, False), conjugates)
    (task,) = piece.tasks(lambda: None)
    (key,) = piece.run(task).keys.tolist()
    return key


def test_partners_get_opposite_keys_even_at_the_edge_of_the_psd_test():
    u, v = bit_rows(["00000001110101101100110011011010111", "00000101001110001101011111010011101"])
    assert (paf_rows(np.array([u, v])).sum(axis=0)[1:] == 18).all()
    assert max(psd(u)[1:].max(), psd(v)[1:].max()) > 18 - 1e-9
    frame = native_plan(Problem.of(35)).family(0).halves[0].boxes[0].frame
    conjugates = generated_group(35, [-1, 16])
    key = key_of(frame, conjugates, u)
    assert key != 0
    for k in (1, 2, 3, 11, 16, 19, 34):
        image = np.roll(decimate(v, k), k)
        assert (key_of(frame, conjugates, image) == -key) == (k in conjugates)


def test_a_share_of_a_key_is_exact_at_the_ends_of_its_ranges():
    both = 2 * LANES

    @numba.njit
    def shares(residues, offsets, salts, prime, inverse, out):
        for n in range(0, len(out), LANES):
            own, salt = load(offsets, n, LANES), load(salts, n, LANES)
            store(out, n, key_shares(load(residues, 2 * n, both), own, salt, prime, inverse))

    prime, rng = 268_435_399, random.Random(0)
    ends = [0, 1, prime - 1, prime, 3 * prime - 3]
    rows = [
        (a, b, (excess * 2**32 - a * b) % prime, rng.getrandbits(32), excess)
        for a, b in itertools.product([*ends, *rng.sample(range(3 * prime - 2), 11)], repeat=2)
        for excess in (0, 1, -1, prime // 2, -(prime // 2), rng.randrange(prime) - prime // 2)
    ]
    table, out = np.array(rows), np.empty(len(rows), np.int64)
    residues, (offsets, salts) = table[:, :2].astype(np.uint32), table[:, 2:4].T.copy()
    shares(residues.ravel(), offsets, salts, prime, pow(prime, -1, 2**32), out)
    assert out.tolist() == [
        excess * (((excess**2 >> 12 ^ salt) + 2**31) % 2**32 - 2**31) for *_, salt, excess in rows
    ]


AVX2 = "+avx,+avx2,+bmi,+bmi2,+fma,+lzcnt,+popcnt,+sse4.2"


@pytest.mark.slow
@pytest.mark.parametrize("cpu, features", [("generic", ""), ("haswell", AVX2)])
def test_other_processors_find_the_same_pairs(cpu, features):
    """At 45 the tables are folded, and 41 has signatures."""
    if features and not llvmlite.binding.get_host_cpu_features().get("avx2"):
        pytest.skip("this processor cannot run AVX2")
    target = os.environ | {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features}
    for length in (41, 45):
        result = run("solve", "--length", length, env=target)
        assert digest(map(str.split, result.stdout.splitlines())) == DIGESTS[length]
