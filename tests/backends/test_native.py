"""Run folders name their finished units by number, so a released plan must never change."""

import shutil

import numpy as np
import pytest
from support import DATA, DIGESTS, digest

import lpsat
from lpsat.backends._interface import BackendSpec, Context
from lpsat.native import _tuning
from lpsat.problem._problem import Problem
from lpsat.search import merge

IDENTITIES = {
    (51, ()): "84d3ac8eb16c5a87",
    (53, ()): "66c46122fcf5c68a",
    (55, ()): "ea07c1526679f262",
    (77, ()): "2b04824957f6fd9b",
    (147, (67,)): "b9ed00b34544dde3",
    (169, (22,)): "d4e41e71d1ae4adb",
}


@pytest.mark.parametrize("length, multipliers", IDENTITIES)
def test_plans_keep_their_identities(length, multipliers):
    backend = BackendSpec(Problem.of(length, multipliers=multipliers), plan="classic").build()
    assert backend.identity[:16] == IDENTITIES[length, multipliers]


@pytest.mark.parametrize(
    "plan, length, multiplier, design, identity",
    [
        ("classic", 43, 1, "d-optimal", "16d54ca62232a274"),
        ("slices", 57, 1, None, "5d835552926e504d"),
        ("slices", 169, 22, None, "62ff6e70ee90a4d7"),
        ("slices", 169, 22, "d-optimal", "a94f155bcff77424"),
        ("other-factor", 55, 1, None, "38698b0bf151f4dc"),
        ("cosets", 53, 1, None, "f00fa0f8a250120c"),
        ("fourth-moment", 59, 1, None, "399e98bea1de7f5d"),
    ],
)
def test_later_plans_keep_theirs(plan, length, multiplier, design, identity):
    problem = Problem.of(length, multipliers=multiplier, design=design)
    assert BackendSpec(problem, plan=plan).build().identity[:16] == identity


def test_the_estimate_counts_the_passes_that_little_memory_needs():
    backend = BackendSpec(Problem.of(51)).build()
    assert backend.core_seconds(8 << 30) == backend.core_seconds()
    assert backend.core_seconds(45 << 20) > 2 * backend.core_seconds()


def test_progress_rises_steadily_through_every_pass(monkeypatch):
    monkeypatch.setattr(_tuning, "TILE_QUERIES", 2000)
    backend, fractions = BackendSpec(Problem.of(39)).build(), []
    largest = max(backend.units(), key=lambda unit: unit.cost)
    backend.run(
        largest.number, Context(lambda pairs: None, memory=300_000, progress=fractions.append)
    )
    assert fractions == sorted(fractions)
    assert max(np.diff([0, *fractions, 1])) < 0.3
    assert len(set(fractions)) > len(fractions) / 3


def test_a_stored_shard_of_format_1_merges_with_a_new_one(tmp_path):
    stored = shutil.copytree(DATA / "run-format-1-native", tmp_path / "0")
    assert 0 < len(list(lpsat.solve(21, shard="0/2", run=stored))) < 22
    list(lpsat.solve(21, shard="1/2", run=tmp_path / "1"))
    pairs, summary = merge([stored, tmp_path / "1"])
    assert summary.complete
    assert digest(pairs) == DIGESTS[21]


def test_solver_options_are_refused():
    with pytest.raises(lpsat.InputError, match="does not take --solver"):
        lpsat.solve(15, solver="cadical")


def test_a_family_that_is_most_of_its_search_gets_every_core():
    assert [unit.wide for unit in BackendSpec(Problem.of(47)).build().units()] == [True, False]
    assert not any(unit.wide for unit in BackendSpec(Problem.of(55)).build().units())
