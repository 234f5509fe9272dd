"""The join of a family's halves, within a limit on memory.

Partners have opposite keys, but a large family has far too many keys to sort. So the keys of the
smaller half, the *stored* one, go into a filter, and the other half streams past it. The few
records that get through, the *suspects*, are then compared exactly with the stored half's. Those
are kept while there is room, whole or in outline, and the rest are sieved again. A half that is its
own partner streams past the filter as it fills it. If even the filter does not fit, the keys are
split into classes, one for each *pass*.

Of any two partners, one becomes a suspect and the other is compared with it. The estimates here
steer only speed and memory: a wrong one loses no pair.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from lpsat.algebra import Ints
from lpsat.native import _tuning as tuning
from lpsat.native._budget import Budget, Store
from lpsat.native._filter import KeyFilter
from lpsat.native._outlines import Outline
from lpsat.native._sources import Selection, Source
from lpsat.native._tasks import Records
from lpsat.native._workers import Workers
from lpsat.planning import Family, Half

Matches = tuple[list[Records], list[Records]]
"""Records of the stored half and of the streamed one. Each has an opposite key in the other."""


class Join:
    """The search for opposite keys among the records that a source gives for one family."""

    def __init__(
        self,
        family: Family,
        source: Source,
        memory: int,
        workers: Workers,
        progress: Callable[[float], None],
    ) -> None:
        self._family, self._source, self._memory = family, source, memory
        self._workers, self._progress = workers, progress
        halves = sorted(family.halves, key=lambda half: half.candidates)
        self._stored, self._streamed = halves[0], halves[-1]
        self._budget: Budget | None = None  # known after the first few tasks
        self._pass, self._pending_bytes = 0, Budget.of(0, memory).pending
        self._sieved, self._work = 0, family.candidates  # in this pass: so far, and in all
        self._store = Store(0, 0)

    def matches(self) -> Iterator[Matches]:
        """Every two records with opposite keys are together in one of these.

        Where a comparison is cheap beside the sieving, several are made on the way, so that the
        first pair comes early.
        """
        matched = 0
        while self._budget is None or self._pass < self._budget.passes:
            pending, used, last, self._sieved = [], 0, 0, 0
            for records in _not_empty(self._suspects()):
                pending.append(records)
                used += records.nbytes
                early = self._store.has_all and matched < tuning.EARLY_MATCHES
                if (early and self._is_due(self._sieved - last)) or used > self._pending_bytes:
                    yield (matches := self._compare(pending))
                    matched += sum(len(records.keys) for records in matches[0])
                    pending, used, last = [], 0, self._sieved
            if pending:
                yield self._compare(pending)
            self._pass, self._work = self._pass + 1, max(self._sieved, 1)  # passes are much alike

    def _is_due(self, since: int) -> bool:
        """Whether to compare after so many more candidates.

        Comparing at intervals of d, at a cost of c, wastes c / d of the work, and a pair waits for
        d / 2. Over a family of n candidates, the sum is least at d^2 = 2 c n.
        """
        cost = self._store.keys * tuning.COMPARISON_COST
        return since > max(math.isqrt(2 * cost * self._family.candidates), tuning.EARLY_CANDIDATES)

    def _suspects(self) -> Iterator[Records]:
        """The records that get through the filter: of every two partners, at least one."""
        alone = len(self._family.halves) == 1
        self._store = Store(0, 0)  # that of the last pass must go before a new filter comes
        batches, first = self._records(self._stored, Records.copy), deque[Records]()
        self._budget = self._budget or self._sample(batches, first)
        present = KeyFilter(self._budget.filter_bytes)
        self._store = Store(self._budget.room, self._budget.outline_room)
        # Some tasks began before it was known that there are several passes.
        for records in map(self._of_this_pass, chain(_drained(first), batches)):
            present.add(records.keys)
            self._store.add(records)
            if alone:  # the later of two partners meets the earlier, and a key of 0 itself
                yield _past(present, records)
        if not alone:
            yield from self._records(self._streamed, partial(_past, present))

    def _sample(self, batches: Iterator[Records], first: deque[Records]) -> Budget:
        """Move the stored half's first records to ``first``, and budget by them."""
        used = keys = 0
        for records in batches:
            first.append(records)
            used, keys = used + records.nbytes, keys + len(records.keys)
            if keys > tuning.SAMPLE_KEYS or used > self._pending_bytes:
                keys = max(keys, keys * self._stored.candidates // self._sieved)
                break
        budget = Budget.of(keys, self._memory, self._source.uses_outlines)
        self._work = (
            budget.work(keys, self._stored.candidates, self._family.candidates) // budget.passes
        )
        return budget

    def _compare(self, streamed: list[Records]) -> Matches:
        wanted = _sorted_keys(streamed)
        present = KeyFilter(wanted.nbytes)
        present.add(wanted)

        def only(records: Records) -> Records:
            return _matching(wanted, _past(present, records))

        kept, outlines = self._store.kept, self._store.outlines
        found = self._workers.map(only, kept)
        if not self._store.has_all:
            found = chain(found, self._records(self._stored, only, len(kept), outlines))
        if not (stored := list(_not_empty(found))):
            return [], []
        return stored, list(_not_empty(map(partial(_matching, _sorted_keys(stored)), streamed)))

    def _records(
        self, half: Half, only: Selection, skip: int = 0, outlines: Sequence[Outline] = ()
    ) -> Iterator[Records]:
        given = self._source.records(
            half, lambda all: only(self._of_this_pass(all)), skip, outlines
        )
        for n, records in enumerate(given):
            gain = tuning.OUTLINE_GAIN if n < len(outlines) else 1
            self._sieved += records.task.candidates // gain
            if self._budget:
                done = min(self._sieved / self._work, 1)
                self._progress((self._pass + done) / self._budget.passes)
            yield records

    def _of_this_pass(self, records: Records) -> Records:
        """Partners have keys of the same size, so they fall into the same pass."""
        if self._budget is None or self._budget.passes == 1:
            return records
        passes = self._budget.passes
        return records.take(np.flatnonzero((abs(records.keys) >> 8) % passes == self._pass))


def _drained(queue: deque[Records]) -> Iterator[Records]:
    """The records, each let go of once it is given."""
    while queue:
        yield queue.popleft()


def _not_empty(batches: Iterable[Records]) -> Iterator[Records]:
    return (records for records in batches if len(records.keys))


def _sorted_keys(batches: list[Records]) -> Ints:
    keys = np.concatenate([records.keys for records in batches])
    keys.sort()
    return keys


def _past(present: KeyFilter, records: Records) -> Records:
    return records.take(present.partnered(records.keys))


def _matching(ordered: Ints, records: Records) -> Records:
    """The records whose opposite keys are in a sorted array."""
    nearest = np.minimum(np.searchsorted(ordered, -records.keys), len(ordered) - 1)
    return records.take(np.flatnonzero(ordered[nearest] == -records.keys))
