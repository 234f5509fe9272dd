"""The search of one family: sieve its halves, join their keys, and decide the matches exactly."""

import errno
import logging
import shutil
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from lpsat._quantities import show_size
from lpsat.algebra import Pair
from lpsat.machine import return_freed_memory
from lpsat.native import _tuning as tuning
from lpsat.native._budget import Budget
from lpsat.native._guards import guard_rows, guard_sieve
from lpsat.native._in_step import InStep
from lpsat.native._join import Join, Matches
from lpsat.native._journalled import journalled_matches
from lpsat.native._lanes import can_fold, lanes_of
from lpsat.native._matches import pairs_among
from lpsat.native._sources import Sieving, sequences_of
from lpsat.native._tasks import RECORD_BYTES
from lpsat.native._workers import Workers
from lpsat.planning import Family, Half


def family_pairs(
    family: Family,
    workers: Workers,
    progress: Callable[[float], None] = lambda fraction: None,
    journal: Path | None = None,
    hurried: bool = False,
) -> Iterator[list[Pair]]:
    """Every pair of the family, in batches, some more than once.

    With a ``journal``, a file, the work is kept there and taken up again from there.
    A ``hurried`` search spends memory, and a little time, to have its first pairs sooner.
    """
    guard_rows()
    if workers.memory < _expected_keys(family, *family.halves) * RECORD_BYTES + tuning.AMPLE_BYTES:
        return_freed_memory()
    for matches in filter(all, _matches(family, workers, progress, journal, hurried)):
        first, second = (sequences_of(records, workers.check) for records in matches)
        yield pairs_among(first, second, family.conjugates, family.frame.parameters.paf_constant)


def _matches(
    family: Family,
    workers: Workers,
    progress: Callable[[float], None],
    journal: Path | None,
    hurried: bool,
) -> Iterable[Matches]:
    """A journal that does not fit on the disk must not stop a search that could do without."""
    if journal:
        needed = _expected_keys(family, *family.halves) * RECORD_BYTES
        try:
            if needed <= _room_for(journal) * tuning.JOURNAL_DISK_SHARE:
                return [journalled_matches(family, workers, progress, journal)]
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise
        journal.unlink(missing_ok=True)
        logging.getLogger("lpsat").warning(
            "Saving the work inside this unit takes about %s, and there is no room for that in %s. "
            "It goes on unsaved, so a stop before its end loses it.",
            *(show_size(needed), journal.parent),
        )
    if hurried and len(family.halves) == 2 and family.candidates > tuning.EARLY_CANDIDATES:
        in_step = InStep(family, workers)
        if in_step.has_room_for(_expected_keys(family, *family.halves)):
            return in_step.matches(progress)
    sieving = Sieving(family, workers)
    return Join(family, sieving, sieving.spare, workers, progress).matches()


def _room_for(journal: Path) -> int:
    """The free bytes and its own. A quota does not show here."""
    journal.parent.mkdir(parents=True, exist_ok=True)
    own = journal.stat().st_size if journal.exists() else 0
    return shutil.disk_usage(journal.parent).free + own


def compile_for(family: Family) -> None:
    """Compile and guard the code of the family's search. Outlines load a few megabytes more."""
    guard_rows()
    frame = family.frame
    foldable = can_fold(frame) and family.candidates >= tuning.FOLDED_CANDIDATES
    for folded in {False, foldable}:
        guard_sieve(lanes_of(frame, folded).shape)


def _expected_keys(family: Family, *halves: Half) -> int:
    """About how many candidates of some halves pass the PSD test.

    Parseval's theorem fixes the sum of k PSDs at about half of k times the bound. Of the simplex
    with that sum, the cube holds a share of about sqrt(3) (2 / e)^k.
    """
    share = Fraction(7, 4) * Fraction(25, 34) ** len(family.frame.frequencies)
    return sum(min(int(h.candidates * share * Fraction(h.density)), h.candidates) for h in halves)


def expected_work(family: Family, memory: int) -> int:
    """The candidates that its search sieves in so many bytes, counting those sieved again."""
    stored = min(family.halves, key=lambda half: half.candidates)
    keys, spare = _expected_keys(family, stored), Sieving(family, Workers(memory)).spare
    return Budget.of(keys, spare).work(keys, stored.candidates, family.candidates)
