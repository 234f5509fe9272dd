"""A kernel that gives wrong answers is caught, whatever is wrong with it."""

import numpy as np
import pytest

import lpsat
from lpsat.backends import BackendSpec, Context
from lpsat.compiler import _guard as compiler_guard
from lpsat.native import _fillings, _filter, _guards, _pairings, _parts, _recursion, _tiles
from lpsat.native._lanes import Shape
from lpsat.native._sieve import sieve_for
from lpsat.planning import _compressions
from lpsat.problem import Problem

GUARDS = (
    _guards.guard_sieve,
    _guards.guard_rows,
    _guards._guard_others,
    _compressions._guard_walk,
    _compressions.compression_classes,
    _recursion._guard,
)


@pytest.fixture
def fresh(monkeypatch):
    """As in a new process, where compiling again does not help."""
    monkeypatch.setattr(compiler_guard, "recompile", lambda function: None)
    for guard in GUARDS:
        guard.cache_clear()
    yield
    for guard in GUARDS:
        guard.cache_clear()


def outcome(length, **options):
    search = lpsat.solve(length, jobs=1, **options)
    return list(search), search.complete


def test_a_sieve_for_a_smaller_width_fails_the_guard(monkeypatch):
    assert _guards._sieve_works(Shape(24, 1))
    monkeypatch.setattr(_guards, "sieve_for", lambda shape: sieve_for(Shape(16, 1)))
    assert not _guards._sieve_works(Shape(24, 1))


@pytest.mark.parametrize("marks", [(), (-1,), (0, 1)])
def test_a_screen_that_allows_other_marks_fails_the_guard(monkeypatch, marks):
    shape = Shape(16, 4, screened=True)

    def faulty(*given):
        return sieve_for(shape)(*given[:6], given[6][0] + np.array(marks, np.int64), *given[7:])

    assert _guards._sieve_works(shape)
    monkeypatch.setattr(_guards, "sieve_for", lambda shape: faulty)
    assert not _guards._sieve_works(shape)


def losing_one(found, keys, places):
    return found - 1


def keeping_too_much(found, keys, places):
    places[found] = 1
    return found + 1


def with_a_wrong_key(found, keys, places):
    keys[found - 1] += 1
    return found


def with_equal_keys(found, keys, places):
    keys[:found] = 0
    return found


@pytest.mark.parametrize("fault", [losing_one, keeping_too_much, with_a_wrong_key, with_equal_keys])
def test_a_search_with_a_faulty_sieve_is_never_complete(fresh, monkeypatch, fault):
    def faulty(shape):
        return lambda *given: fault(sieve_for(shape)(*given), *given[-2:])

    monkeypatch.setattr(_guards, "sieve_for", faulty)
    with pytest.raises(lpsat.SearchError, match="fails its self-test"):
        outcome(15)


@pytest.mark.parametrize(
    "module, name, change",
    [
        (_guards, "least_masks", lambda masks: masks[:-1]),
        (_guards, "count_reaching", lambda counts: counts - 1),
        (_guards, "locate", lambda rows: rows ^ np.uint32(1)),
        (_parts, "sum_signatures", lambda sums: np.roll(sums, 1)),
        (_pairings, "sort_pairs", lambda both: (both[0], both[1][::-1].copy())),
        (_filter, "partnered_keys", lambda count: count - 1),
        (_compressions, "_walk", lambda both: (both[0], both[1] - 1)),
        (_recursion, "read_matrices", lambda both: (both[0], both[1] + 1)),
    ],
)
def test_each_other_kernel_is_guarded(fresh, monkeypatch, module, name, change):
    real = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: change(real(*given)))
    with pytest.raises(lpsat.SearchError, match="fails its self-test"):
        outcome(15, backend="recursive" if module is _recursion else "native")
        _compressions.compression_classes(_compressions.CompressionSpace(15, 5))


def test_the_guards_run_the_very_code_that_searches_use():
    """Numba would compile a function anew for other types, and that code would go unchecked."""
    for length, plan in ((21, "classic"), (23, "cosets"), (23, "classic"), (25, "slices")):
        backend = BackendSpec(Problem.of(length), plan=plan).build()
        for unit in backend.units():
            backend.run(unit.number, Context(lambda pairs: None))
    kernels = (
        *(sieve_for(Shape(16, 1)), _fillings.least_masks, _tiles.locate, _compressions._walk),
        *(_parts.sum_atoms, _parts.sum_signatures, _pairings.sort_pairs, _pairings.count_reaching),
        *(_filter.add_keys, _filter.partnered_keys),
    )
    assert [kernel.__name__ for kernel in kernels if len(kernel.signatures) != 1] == []
