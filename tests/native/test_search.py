"""Every way to plan and cut a native search must give the same pairs."""

import itertools
import random
from functools import cache

import numpy as np
import pytest
from support import COUNTS, DIGESTS, PUBLISHED, brute_force, digest

import lpsat
from lpsat.algebra import decimate, subgroups
from lpsat.algebra._equivalence import canonical_forms
from lpsat.algebra._groups import divisors
from lpsat.algebra._pairs import faults
from lpsat.algebra._sequences import centred
from lpsat.backends._interface import Context
from lpsat.backends._native import NativeBackend
from lpsat.native import Workers, _dealing, _family, _join, _sources, _tasks, _tuning
from lpsat.planning import _tuning as planning_tuning
from lpsat.planning import instances
from lpsat.planning._compression_plan import CompressionPlan
from lpsat.planning._compressions import CompressionSpace
from lpsat.planning._layout import Layout
from lpsat.planning._moment_plan import MomentPlan
from lpsat.problem._problem import Problem


def search(problem, plan=None, **resources):
    """The pairs of each unit; no two units may share one."""
    backend, pairs, units = NativeBackend(problem, plan), [], 0
    for unit in backend.units():
        found = []
        backend.run(unit.number, Context(found.extend, **resources))
        assert not faults(found)
        pairs += set(canonical_forms(found))
        units += 1
    assert units == backend.unit_count
    assert len(pairs) == len(set(pairs))
    return set(pairs)


@cache
def all_pairs(length):
    return search(Problem.of(length))


def with_layout(length, main, others=(), group=(1,), **resources):
    first, *rest = (CompressionSpace(length, size, group) for size in (main, *others))
    plan = CompressionPlan(Layout(first, tuple(rest)))
    return search(Problem.of(length, multipliers=group), plan, **resources)


@cache
def multiplier_sets(length):
    """For each pair, the decimations that fix both of its sequences once they are centred."""
    units, centres = lpsat.algebra.units(length), {}
    for pair in all_pairs(length):
        rows = np.array([centred(x) for x in pair])
        fixed = (rows[:, np.outer(units, range(length)) % length] == rows[:, None]).all(axis=(0, 2))
        centres[pair] = set(itertools.compress(units, fixed))
    return centres


def fixed_pairs(length, group):
    return {pair for pair, fixing in multiplier_sets(length).items() if fixing >= set(group)}


@pytest.mark.parametrize("length", range(3, 20, 2))
def test_short_lengths_match_brute_force(length):
    assert all_pairs(length) == brute_force(length)


@pytest.mark.parametrize("length", range(3, 47, 2))
def test_counts_and_digests(length):
    assert len(all_pairs(length)) == COUNTS[length]
    assert digest(all_pairs(length)) == DIGESTS[length]


@pytest.mark.parametrize("factors", [(3, 5), (3, 7), (3, 11), (5, 7), (3, 13), (5, 9)])
@pytest.mark.parametrize("step", [1, -1])
def test_either_factor_can_make_the_slots_and_the_other_the_signature(factors, step):
    main, other = factors[::step]
    length = main * other
    assert with_layout(length, main) == all_pairs(length)
    if length < 39:
        assert with_layout(length, main, [other]) == all_pairs(length)
    assert set(lpsat.solve(length, factors=(main, other))) == all_pairs(length)


@pytest.mark.parametrize("length, main", [(15, 1), (27, 9), (27, 3)])
def test_any_divisor_can_make_the_slots(length, main):
    assert with_layout(length, main) == all_pairs(length)


@pytest.mark.parametrize("length", [5, 7, 11, 13, 17, 19, 23, 29, 31])
def test_primes_split_by_their_last_moment(length):
    for group in subgroups(length):
        problem = Problem.of(length, multipliers=group)
        assert search(problem, MomentPlan(problem.parameters, group, small=0)) == fixed_pairs(
            length, group
        )


@pytest.mark.parametrize("length", range(3, 47, 2))
def test_every_subgroup_gives_the_pairs_that_it_fixes(length):
    for group in list(subgroups(length))[1:]:
        expected = fixed_pairs(length, group)
        assert search(Problem.of(length, multipliers=group)) == expected
        for main in (
            [] if Problem.of(length, multipliers=group).obstruction() else divisors(length)[1:-1]
        ):
            others = [length // main] if np.gcd(main, length // main) == 1 else []
            assert with_layout(length, main, others, group) == expected


def test_three_factors_cross_in_every_way():
    """105 is the shortest such length, so a group keeps it small."""
    visited = 0
    for group in subgroups(105):
        if len(group) >= 6 and not Problem.of(105, multipliers=group).obstruction():
            spaces = [CompressionSpace(105, size, group) for size in (7, 3, 5)]
            plan = CompressionPlan(Layout(spaces[0], tuple(spaces[1:])))
            assert search(Problem.of(105, multipliers=group), plan) == search(
                Problem.of(105, multipliers=group)
            )
            visited += plan.family_count
    assert visited


def test_a_structured_pair_of_three_factors_is_found_with_any_signature():
    group = lpsat.algebra.generated_group(195, [14, 94])
    expected = search(Problem.of(195, multipliers=group))
    assert len(expected) == 1
    for main, *others in itertools.permutations((3, 5, 13)):
        assert with_layout(195, main, others, group) == expected


@pytest.mark.parametrize("length, main, others", [(21, 3, ()), (21, 3, (7,)), (25, 5, ())])
def test_long_slots_are_split(monkeypatch, length, main, others):
    expected = all_pairs(length)
    for module in (_dealing, planning_tuning):
        monkeypatch.setattr(module, "WHOLE_SLOT", 4)
    assert with_layout(length, main, others) == expected


@pytest.mark.parametrize("length", [23, 33, 35])
def test_small_parts_tiles_and_tasks_lose_nothing(monkeypatch, length):
    expected = all_pairs(length)
    monkeypatch.setattr(_tuning, "PART_ROWS", 12)
    monkeypatch.setattr(_tuning, "TILE_QUERIES", 37)
    assert search(Problem.of(length), threads=2) == expected
    if length == 33:
        assert with_layout(33, 11, [3]) == expected


@pytest.mark.parametrize(
    "length, memory",
    [(31, 10_000), (31, 100_000), (35, 40_000), (39, 40_000), (39, 400_000), (39, 4_000_000)],
)
def test_a_family_larger_than_memory_is_searched_completely(monkeypatch, length, memory):
    passes, suspects = [], _join.Join._suspects

    def counted(self):
        passes.append(self._pass)
        return suspects(self)

    expected = all_pairs(length)
    monkeypatch.setattr(_tuning, "TILE_QUERIES", 2000)
    monkeypatch.setattr(_join.Join, "_suspects", counted)
    assert search(Problem.of(length), memory=memory, threads=2) == expected
    if (length, memory) == (39, 40_000):
        assert max(passes) > 2


@pytest.mark.parametrize("length", [35, 37, 39])
def test_early_comparisons_lose_nothing(monkeypatch, length):
    expected = all_pairs(length)
    monkeypatch.setattr(_tuning, "EARLY_CANDIDATES", 0)
    monkeypatch.setattr(_tuning, "COMPARISON_COST", 0)
    monkeypatch.setattr(_tuning, "SAMPLE_KEYS", 1000)
    monkeypatch.setattr(_tuning, "TILE_QUERIES", 2000)
    assert search(Problem.of(length)) == expected


@pytest.mark.parametrize(
    "length, multipliers", [(13, ()), (15, ()), (21, ()), (25, ()), (33, ()), (39, (16,))]
)
def test_instances_share_out_the_pairs(length, multipliers):
    answers = [search(Problem.of(instance=i)) for i in instances(length, multipliers=multipliers)]
    assert sorted(pair for answer in answers for pair in answer) == sorted(
        fixed_pairs(length, multipliers)
    )


def test_an_instance_may_be_given_shifted_and_decimated():
    rng = random.Random(35)
    for pair in rng.sample(sorted(all_pairs(35)), 8):
        k = rng.choice(lpsat.algebra.units(35))
        moved = [np.roll(decimate(x, k * rng.choice((1, -1))), rng.randrange(35)) for x in pair]
        sizes = rng.choice([(5,), (7,), (5, 7)])
        instance = lpsat.Instance.of_pair(lpsat.verify(*moved), sizes)
        answer = search(Problem.of(instance=instance))
        assert pair in answer
        assert answer == set(filter(instance.holds, all_pairs(35)))


@pytest.mark.parametrize(
    "length, generator, count", [(117, 16, 4), (117, 61, 5), (129, 49, 2), (133, 11, 17)]
)
def test_multiplier_searches_hold_the_published_pairs(length, generator, count):
    published = {
        lpsat.canonical(entry["u"], entry["v"])
        for entry in PUBLISHED
        if entry["length"] == length and generator in entry["multipliers"]
    }
    pairs = search(Problem.of(length, multipliers=[generator]))
    assert published
    assert published <= pairs
    assert len(pairs) == count


def test_a_large_group_does_not_multiply_the_copies_of_a_pair():
    backend, found = NativeBackend(Problem.of(1021, multipliers=[100])), []
    backend.run(0, Context(found.extend))
    assert 1 <= len(found) <= 2


@pytest.mark.parametrize("length", [169, 243, 1023])
def test_pieces_stay_small_at_any_length(length):
    box = NativeBackend(Problem.of(length)).plan.family(0).halves[0].boxes[0]
    piece = next(_dealing.pieces(box))
    parts = _tasks.LoadedPiece(piece, lpsat.algebra.units(length))._given[0]
    assert sum(part.spectra.nbytes + part.residues.nbytes for part in parts) <= piece.nbytes
    assert piece.nbytes < 150 << 20


def test_a_signed_block_leaves_few_slots_to_fix():
    """Each piece fills its own tables, so many small ones would be slow."""
    backend = NativeBackend(Problem.of(169, multipliers=22))
    family = backend.plan.family(next(backend.units()).number)
    assert all(len(list(_dealing.pieces(box))) < 10 for box in family.halves[0].boxes)


@pytest.mark.parametrize("length, plan", [(39, "classic"), (39, "slices"), (43, "cosets")])
def test_the_estimate_of_the_keys_is_close(length, plan):
    backend = NativeBackend(Problem.of(length), plan)
    family = backend.plan.family(next(backend.units()).number)
    sieving, half = _sources.Sieving(family, Workers(1 << 30)), family.halves[0]
    keys = sum(len(records.keys) for records in sieving.records(half, lambda records: records))
    assert 0.6 < _family._expected_keys(family, half) / keys < 1.6
