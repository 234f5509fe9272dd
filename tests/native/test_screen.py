"""The screen drops only candidates whose 5-compression has no complement."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from support import DIGESTS, brute_force, digest, feasible_weights

from lpsat.algebra import canonical_forms, orbits, subgroups
from lpsat.backends import Context, NativeBackend
from lpsat.native import _dealing, _tasks
from lpsat.planning._compression_plan import CompressionPlan
from lpsat.planning._compressions import CompressionSpace
from lpsat.planning._layout import Layout
from lpsat.planning._screen import screen_of
from lpsat.problem import Problem


def complemented(problem):
    """Every 5-compression that has a complement, by trying them all."""
    height, kind = problem.length // 5, problem.parameters
    rows = np.array(list(itertools.product(range(height + 1), repeat=5)))
    pafs = np.stack([(rows * np.roll(rows, shift, axis=1)).sum(axis=1) for shift in (1, 2)], axis=1)
    sides = [defaultdict(list), defaultdict(list)]
    for side, weight in zip(sides, kind.weights, strict=True):
        for n in np.flatnonzero(rows.sum(axis=1) == weight):
            side[tuple(pafs[n])].append(rows[n])
    total = height * kind.paf_constant
    return [
        row
        for side, other in (sides, sides[::-1])
        for paf, members in side.items()
        if (total - paf[0], total - paf[1]) in other
        for row in members
    ]


@pytest.mark.parametrize("length", [15, 35, 45])
def test_the_allowed_marks_are_those_with_a_complement(length):
    for weights in feasible_weights(length):
        problem = Problem.of(length, weights=weights)
        screen = screen_of(CompressionSpace.of(problem, 5))
        expected = {int(row @ screen.marks[:5]) for row in complemented(problem)}
        assert screen.marks == screen.marks[:5] * (length // 5)
        assert set(screen.allowed) == expected


def test_every_sequence_of_a_pair_is_allowed_under_every_group():
    tried = 0
    for weights, group in itertools.product(feasible_weights(15), subgroups(15)):
        problem = Problem.of(15, weights=weights)
        screen = screen_of(CompressionSpace(15, 5, group, problem.parameters))
        firsts = [atom[0] for atom in orbits(15, group)]
        for pair, k, t in itertools.product(brute_force(15, weights), (1, 2, 4, 7), range(15)):
            both = np.array([list(map(int, x)) for x in pair])[:, (k * np.arange(15) + t) % 15]
            if all((both[:, h * np.arange(15) % 15] == both).all() for h in group):
                assert set(both[:, firsts] @ screen.marks) <= set(screen.allowed)
                tried += len(group) > 1
    assert tried


def search(problem, main):
    plan = CompressionPlan(Layout(CompressionSpace.of(problem, main)))
    backend, pairs = NativeBackend(problem, plan), []
    for unit in backend.units():
        backend.run(unit.number, Context(pairs.extend))
    return set(canonical_forms(pairs))


@pytest.fixture
def screened(monkeypatch):
    """A search with every table folded, as only large ones are by themselves."""
    shapes, lanes_of = set(), _tasks.lanes_of

    def noted(frame, folded):
        shapes.add((lanes := lanes_of(frame, folded)).shape)
        return lanes

    monkeypatch.setattr(_dealing, "_fills_quarters", lambda *given: True)
    monkeypatch.setattr(_tasks, "lanes_of", noted)
    yield lambda problem: search(problem, problem.length // 5)
    assert shapes and all(shape.screened for shape in shapes)


def test_a_screened_search_matches_brute_force(screened):
    for weights in feasible_weights(15):
        assert screened(Problem.of(15, weights=weights)) == brute_force(15, weights)


def test_a_screened_search_gives_the_census(screened):
    assert digest(screened(Problem.of(35))) == DIGESTS[35]


@pytest.fixture
def unscreened_65():
    return search(Problem.of(65, multipliers=16), 5)


def test_a_screened_search_under_a_group_loses_nothing(unscreened_65, screened):
    assert screened(Problem.of(65, multipliers=16)) == unscreened_65 != set()
