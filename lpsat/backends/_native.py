"""The ``native`` back end: each closed family of a plan is a unit."""

import hashlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

from lpsat._errors import InputError
from lpsat.backends._interface import BackendSpec, Context, Unit
from lpsat.native import (
    CANDIDATES_PER_SECOND,
    Workers,
    compile_for,
    expected_work,
    family_pairs,
    least_memory,
    usable_threads,
)
from lpsat.planning import Family, Plan, native_plan, plan_names
from lpsat.problem import Problem

_WIDE = 20_000_000_000  # candidates; a smaller family would keep several threads waiting
_WIDE_IF_MOST = 1_000_000_000  # for a family that is most of its search, and would end alone
_SAMPLE = 4  # the first families, which stand for all in estimates of memory

# A unit is journalled if a stop would otherwise lose a minute, or a tenth of a search that is long
# enough to stop at all.
_MINUTE, _WORTH_SAVING = 60 * CANDIDATES_PER_SECOND, 2 * CANDIDATES_PER_SECOND


class NativeBackend:
    """``plan`` is a plan, or the name of one. ``hurried`` is as in BackendSpec."""

    def __init__(
        self, problem: Problem, plan: Plan | str | None = None, hurried: bool = False
    ) -> None:
        self._problem, self._hurried = problem, hurried
        self.obstruction = problem.obstruction()
        if plan is None or isinstance(plan, str):
            plan = None if self.obstruction else native_plan(problem, plan)
        self.plan = plan
        self.unit_count = self.plan.family_count if self.plan else 0
        self.total_cost = self.plan.candidates if self.plan else 0
        if not self.obstruction and not self.unit_count:
            self.obstruction = "no two compressions of such sequences are complementary"

    @property
    def identity(self) -> str:
        """Run folders hold this, so what goes into it must stay as it is."""
        problem = self._problem
        facts = (
            1,
            problem.length,
            problem.multipliers,
            problem.instance and problem.instance.to_dict(),
            self.plan and self.plan.description,
            self.unit_count,
            [unit[:2] for unit in islice(self.units(), 64)],
        )
        kinds = () if problem.is_legendre else ([kind.weights for kind in problem.kinds],)
        return hashlib.sha256(repr(facts + kinds).encode()).hexdigest()

    def _first_families(self) -> list[Family]:
        plan = self.plan
        return [plan.family(n) for n, _ in islice(plan.order(), _SAMPLE)] if plan else []

    def prepare(self) -> int:
        families = self._first_families()
        for family in families:
            compile_for(family)
        return max(map(least_memory, families), default=0)

    def core_seconds(self, memory: int | None = None) -> float:
        work = self.total_cost
        if memory and (families := self._first_families()):
            work *= sum(expected_work(family, memory) for family in families)
            work //= sum(family.candidates for family in families)
        return min(work * 10 // CANDIDATES_PER_SECOND, 10**300) / 10 + 0.5

    def units(self) -> Iterator[Unit]:
        wide = min(_WIDE, max(self.total_cost // 2, _WIDE_IF_MOST))
        for number, candidates in self.plan.order() if self.plan else ():
            yield Unit(number, candidates, candidates >= wide)

    def run(self, number: int, context: Context) -> None:
        assert self.plan is not None, "a search with no plan has no units"
        instance, family = self._problem.instance, self.plan.family(number)
        long = family.candidates > max(min(_MINUTE, self.total_cost // 10), _WORTH_SAVING)
        journal = context.scratch / "journal" if context.scratch and long else None
        threads = usable_threads(family, context.memory, context.threads)
        pool = ThreadPoolExecutor(threads) if threads > 1 else None
        workers = Workers(context.memory, context.check, pool, threads)
        try:
            for pairs in family_pairs(family, workers, context.progress, journal, self._hurried):
                if fitting := [pair for pair in pairs if instance is None or instance.holds(pair)]:
                    context.found(fitting)
        finally:
            if pool:
                pool.shutdown(cancel_futures=True)


def plans(spec: BackendSpec) -> list[str]:
    return plan_names(spec.problem, spec.machines)


def build(spec: BackendSpec) -> NativeBackend:
    if spec.options:
        names = ", ".join(f"--{name.replace('_', '-')}" for name in spec.options)
        raise InputError(f"the native back end does not take {names}; cpsat and sat do")
    return NativeBackend(spec.problem, spec.plan, spec.hurried)
