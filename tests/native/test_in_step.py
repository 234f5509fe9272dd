"""A hurried search finds the same pairs, and its first ones after less work."""

import pytest
from support import DIGESTS, digest

import lpsat
from lpsat.algebra import canonical_forms, faults
from lpsat.backends import Context, NativeBackend
from lpsat.native import _family, _in_step, _tuning
from lpsat.problem import Problem


@pytest.fixture(autouse=True)
def in_step(monkeypatch):
    """Small families count as large. The list has an entry for each that is taken in step."""
    taken, matches = [], _in_step.InStep.matches
    monkeypatch.setattr(
        _in_step.InStep, "matches", lambda *given: taken.append(1) or matches(*given)
    )
    monkeypatch.setattr(_tuning, "EARLY_CANDIDATES", 0)
    monkeypatch.setattr(_tuning, "COMPARISON_COST", 0)
    monkeypatch.setattr(_tuning, "SAMPLE_KEYS", 1000)
    monkeypatch.setattr(_tuning, "TILE_QUERIES", 2000)
    return taken


def search(problem, plan=None, hurried=True, **resources):
    backend, found = NativeBackend(problem, plan, hurried), []
    for unit in backend.units():
        backend.run(unit.number, Context(found.extend, **resources))
    assert not faults(found, problem.kinds)
    return set(canonical_forms(found))


@pytest.mark.parametrize("length, plan", [(31, "cosets"), (33, "classic"), (35, "slices")])
def test_it_gives_the_census(in_step, length, plan):
    assert digest(search(Problem.of(length), plan, threads=2)) == DIGESTS[length]
    assert in_step


@pytest.mark.parametrize("length", [3, 21, 27, 33])
def test_halves_of_different_weights_stay_apart(in_step, length):
    problem = Problem.of(length, design="d-optimal")
    expected = search(problem, hurried=False)
    assert expected and not in_step
    assert search(problem) == expected
    assert in_step


@pytest.mark.parametrize("foreseen", [True, False])
def test_too_little_room_for_the_keys_loses_nothing(monkeypatch, in_step, foreseen):
    """If it is foreseen, the halves are taken one after the other."""
    start = _in_step.InStep.__init__

    def cramped(self, *given):
        start(self, *given)
        self.spare = 20_000

    monkeypatch.setattr(_in_step.InStep, "__init__", cramped)
    if not foreseen:
        monkeypatch.setattr(_family, "_expected_keys", lambda *given: 0)
    assert digest(search(Problem.of(33))) == DIGESTS[33]
    assert bool(in_step) != foreseen


def test_a_pair_comes_after_less_work():
    def share_before_a_pair(hurried):
        backend, done, at = NativeBackend(Problem.of(39), hurried=hurried), [0], []
        units = [u for u in backend.units() if len(backend.plan.family(u.number).halves) == 2]
        context = Context(lambda pairs: at.append(done[-1]), progress=done.append)
        backend.run(units[0].number, context)
        return at[0]

    assert share_before_a_pair(True) < 0.6 * share_before_a_pair(False)


@pytest.mark.parametrize("limit", [None, 1000])
def test_a_limit_hurries_the_search(in_step, limit):
    assert digest(lpsat.solve(33, limit=limit)) == DIGESTS[33]
    assert bool(in_step) == bool(limit)
