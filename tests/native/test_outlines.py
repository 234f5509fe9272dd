"""An outline gives back a task's records, and saves the join from sieving twice."""

from itertools import islice

import numpy as np
import pytest
from support import DIGESTS, digest

import lpsat
from lpsat.algebra import canonical_forms
from lpsat.backends import Context, NativeBackend
from lpsat.native import Workers, _tuning
from lpsat.native._budget import Budget
from lpsat.native._outlines import Outline
from lpsat.native._sources import Sieving
from lpsat.native._tasks import LoadedPiece
from lpsat.problem import Problem


def jobs(length, plan=None, multipliers=1):
    backend = NativeBackend(Problem.of(length, multipliers=multipliers), plan)
    family = backend.plan.family(max(backend.units(), key=lambda unit: unit.cost).number)
    return islice(Sieving(family, Workers(1 << 30)).jobs(family.halves[0]), 3)


@pytest.mark.parametrize(
    "search", [(37, "classic"), (41, "cosets"), (35, "slices"), (45,), (117, None, 16)]
)
def test_it_gives_the_same_records_in_less_memory(search):
    whole = small = 0
    for piece, task in jobs(*search):
        records = piece.run(task).copy()
        for part in (records, records.take(np.arange(0, len(records.keys), 997)), records.take([])):
            again = Outline.of(part).records(piece, task)
            order = np.argsort(part.places)
            assert np.array_equal(again.places, part.places[order])
            assert np.array_equal(again.keys, part.keys[order])
        whole, small = whole + records.nbytes, small + Outline.of(records).nbytes
    assert 0 < small < whole / 3


def test_keys_that_come_out_otherwise_end_the_search():
    piece, task = next(jobs(37))
    records = piece.run(task).copy()
    records.keys[-1] += 1
    with pytest.raises(lpsat.SearchError, match="other keys a second time"):
        Outline.of(records).records(piece, task)


@pytest.mark.parametrize(
    "room, outline_room, twice",
    [(0, 10**9, False), (100_000, 10**9, False), (50_000, 20_000, True), (0, 0, True)],
)
def test_only_what_has_no_outline_is_sieved_again(monkeypatch, room, outline_room, twice):
    budget, sieved, run = Budget(1, 1 << 20, room, outline_room, 1 << 20), [], LoadedPiece.run
    monkeypatch.setattr(_tuning, "TILE_QUERIES", 2000)
    monkeypatch.setattr(Budget, "of", lambda *given: budget)
    monkeypatch.setattr(
        LoadedPiece, "run", lambda piece, task: sieved.append(task.candidates) or run(piece, task)
    )

    def search():
        backend, found = NativeBackend(Problem.of(39)), []
        sieved.clear()
        for unit in backend.units():
            backend.run(unit.number, Context(found.extend, threads=2))
        assert digest(set(canonical_forms(found))) == DIGESTS[39]
        return sum(sieved)

    work, budget = search(), budget._replace(room=10**9)
    assert (work > search()) == twice


@pytest.mark.parametrize("bytes_for_a_key", [1, 3, 5, 6, 12, 18, 19, 40])
def test_a_budget_stays_within_its_share(bytes_for_a_key):
    keys = 10**8
    budget = Budget.of(keys, keys * bytes_for_a_key)
    stored = budget.filter_bytes + budget.room + budget.outline_room
    assert min(budget) >= 0
    assert stored <= keys * bytes_for_a_key * _tuning.STORE_SHARE + 1
    assert (budget.work(keys, 10**11, 10**11) < 1.2e11) == (bytes_for_a_key >= 6)
