"""The driver of a search: it plans, feeds the executor, and gates and saves what comes back.

One thread runs the executor and another collects. Only the collector touches the record and the
run folder, and it never waits for a unit, so a search can end on time whatever its units do.
"""

import contextlib
import dataclasses
import math
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lpsat._errors import LpsatError
from lpsat.algebra import Pair
from lpsat.backends import Backend, BackendSpec, Context, Unit, prepare
from lpsat.machine import Allowance, default_memory, resident_memory, usable_cores
from lpsat.runs import Heading, Record, RunFolder, State, Summary, preview
from lpsat.search._advice import Advice
from lpsat.search._executor import Executor, Inbox, Threads, as_lpsat_error
from lpsat.search._gate import Gate
from lpsat.search._pace import Pace
from lpsat.search._patience import call_unless
from lpsat.search._settings import Settings
from lpsat.search._tuning import COLLECTION_TICK, GRACE
from lpsat.search._worklist import Worklist


@dataclass(frozen=True)
class _NoWork:
    """The plan for a problem that plainly has no pair."""

    obstruction: str
    identity: str = "no work"
    unit_count: int = 0
    total_cost: int = 0

    def core_seconds(self, memory: int | None = None) -> float:
        return 0.0

    def units(self) -> Iterator[Unit]:
        return iter(())

    def run(self, number: int, context: Context) -> None:
        raise IndexError(number)


class _Planned(NamedTuple):
    backend: Backend
    executor: Executor
    heading: Heading
    cores: int
    seconds_left: float | None


def check_scheduler(settings: Settings) -> None:
    """Raise InputError if the settings name a Dask scheduler that cannot be reached."""
    if (address := settings.scheduler) is not None:
        from lpsat.search._cluster import Cluster

        call_unless(settings.stop.is_set, lambda: Cluster(address, None, None).close())


class Driver:
    """Plans when it is made, and then searches in the background until ``ended`` is set."""

    def __init__(self, spec: BackendSpec, settings: Settings) -> None:
        self._spec, self._settings = spec, settings
        self._deadline = time.monotonic() + (settings.time_limit or math.inf)
        self._clock = time.monotonic()  # the time up to which the tally has counted
        self._inbox = Inbox()
        self._advice = Advice(spec.problem, settings)
        self._closed = self._misled = False
        self._folder: RunFolder | None = None
        self._record = Record(Heading(spec.problem, spec.name, settings.shard, plan=spec.plan))
        self.error: LpsatError | None = None
        self.changed = threading.Condition()
        self.ended = threading.Event()
        if settings.run is not None:
            self._record = preview(settings.run, self._record.heading)
            self._spec = dataclasses.replace(spec, plan=self._record.heading.plan)
        if planned := call_unless(self._tired_of_planning, self._plan):
            self._start(planned)
        else:
            self._record.tally.seconds += time.monotonic() - self._clock
            self._publish(self._reason_to_stop() or State.STOPPED)

    @property
    def pairs(self) -> list[Pair]:
        """In the order found. Only the first ``summary.pairs`` are for the user."""
        return self._record.pairs

    def close(self) -> None:
        self._closed = True
        if not threading.current_thread().name.startswith("lpsat-"):  # garbage may be found there
            self.ended.wait()

    def _reason_to_stop(self) -> State | None:
        if self._closed or self._settings.stop.is_set():
            return State.STOPPED
        return State.TIME_LIMIT if time.monotonic() >= self._deadline else None

    def _tired_of_planning(self) -> bool:
        self._advice.still_planning(time.monotonic() - self._clock)
        return self._reason_to_stop() is not None

    def _plan(self) -> _Planned:
        """Everything that may take long before the first unit. It changes nothing."""
        settings = self._settings
        spec = dataclasses.replace(self._spec, hurried=settings.limit is not None)
        obstruction = spec.problem.obstruction()
        with contextlib.ExitStack() as on_failure:
            cluster = None
            if settings.scheduler is not None and not obstruction:
                from lpsat.search._cluster import Cluster

                cluster = Cluster(settings.scheduler, settings.jobs, settings.memory)
                on_failure.callback(cluster.close)
                if settings.shard.modulus == 1:  # shards must agree, whatever workers each has
                    spec = dataclasses.replace(spec, machines=max(cluster.workers, 1))
            before, spec = settings.resident or resident_memory(), spec.with_plan()
            backend: Backend = _NoWork(obstruction) if obstruction else spec.build()
            heading = dataclasses.replace(
                self._record.heading,
                identity=backend.identity,
                unit_count=backend.unit_count,
                total_cost=backend.total_cost,
                obstruction=None if backend.unit_count else backend.obstruction,
                plan=spec.plan,
            )
            threads = settings.jobs or usable_cores()
            cores = max(cluster.cores, 1) if cluster else min(threads, usable_cores())
            estimate = self._seconds_left(heading, backend.core_seconds(), cores)
            self._advice.refuse_if_endless(estimate, cores)
            if cluster:
                cluster.assign(spec, backend.identity)
                on_failure.pop_all()
                return _Planned(backend, cluster, heading, cores, estimate)
        unit = 0 if self._record.tally.finished else prepare(backend)
        cap = settings.memory or default_memory()
        allowance = Allowance.within(threads, cap, resident_memory() - before, unit)
        estimate = self._seconds_left(heading, backend.core_seconds(allowance.memory), cores)
        executor = Threads(backend, allowance, settings.run)
        return _Planned(backend, executor, heading, cores, estimate)

    def _share_left(self, heading: Heading) -> float:
        return 1 - self._record.tally.cost_done / self._record.tally.expected_cost(heading)

    def _seconds_left(
        self, heading: Heading, core_seconds: float | None, cores: int
    ) -> float | None:
        if core_seconds is None:
            return None
        return core_seconds / heading.shard.modulus / cores * self._share_left(heading)

    def _start(self, planned: _Planned) -> None:
        backend, executor, heading, cores, estimate = planned
        try:
            self._open(heading)
        except BaseException:
            executor.close()
            raise
        self._record.tally.seconds_left = estimate
        self._advice.starting(self._record, cores)
        if not self._record.tally.finished:
            self._record.tally.units = None  # until the worklist has checked what was saved
        self._worklist = Worklist(backend, self._record, self._spec.seed, self._inbox.stop)
        self._gate = Gate(self._spec.problem, self._record.pairs)
        self._record.pairs = self._gate.pairs
        self._pace = Pace(estimate, self._share_left(heading))
        self._cost_before = self._record.tally.cost_done
        self._publish(State.RUNNING)
        worker = threading.Thread(
            target=self._execute, args=(executor,), name="lpsat-unit", daemon=True
        )
        worker.start()
        threading.Thread(
            target=self._collect, args=(worker,), name="lpsat-collect", daemon=True
        ).start()

    def _open(self, heading: Heading) -> None:
        if self._settings.run is None:
            self._record = Record(heading)
        else:
            self._folder = RunFolder(self._settings.run, heading)
            self._record = self._folder.record

    def _execute(self, executor: Executor) -> None:
        try:
            try:
                if not (self._record.tally.finished or self._has_enough()):
                    executor.run(iter(self._worklist), self._inbox)
            finally:
                executor.close()
        except BaseException as error:
            self._inbox.failed(error)

    def _has_enough(self) -> bool:
        return len(self.pairs) >= (self._settings.limit or math.inf)

    def _collect(self, worker: threading.Thread) -> None:
        inbox, state = self._inbox, None
        try:
            while worker.is_alive() and state is None and not inbox.errors:
                worker.join(COLLECTION_TICK)
                self._absorb()
                if self._folder:
                    self._folder.save_if_due()
                state = self._reason_to_stop() or (State.LIMIT if self._has_enough() else None)
                self._publish(State.RUNNING)
        except BaseException as error:
            inbox.failed(error)
        inbox.stop.set()
        worker.join(GRACE)
        for step in (self._absorb, self._folder.close if self._folder else lambda: None):
            try:
                step()
            except BaseException as error:
                inbox.failed(error)
        state = state or self._reason_to_stop() or (State.LIMIT if self._has_enough() else None)
        if inbox.errors:
            self.error = as_lpsat_error(inbox.errors[0])
        self._publish(State.FAULT if self.error else state or State.STOPPED)

    def _absorb(self) -> None:
        """Take in the news. After a wrong pair, no unit is believed to be finished."""
        pairs, units = self._inbox.take()
        misled, self._misled = self._misled, True
        self._gate.admit(pairs)
        self._misled = misled
        if misled:
            return
        tally = self._record.tally
        tally.units_done += len(units)
        tally.cost_done += sum(unit.cost for unit in units)
        if self._worklist.size:
            tally.units, tally.cost = self._worklist.size
        if self._folder:
            self._folder.add(units)
        self._measure()

    def _measure(self) -> None:
        """Bring the tally's clock, fraction and time left up to date."""
        tally, now = self._record.tally, time.monotonic()
        tally.seconds += now - self._clock
        self._clock = now
        cost = tally.expected_cost(self._record.heading)
        running = sum(unit.cost / cost * part for unit, part in self._inbox.running.copy().items())
        tally.fraction = min(tally.cost_done / cost + running, 0.999)
        gained = (tally.cost_done - self._cost_before) / cost + running
        tally.seconds_left = self._pace.seconds_left(now, gained)
        if self._pace.settled:
            self._advice.warn_if_long(tally.seconds_left)

    def _publish(self, state: State) -> None:
        with self.changed:
            self.summary: Summary = self._record.summary(state, self._settings.limit)
            if state is State.RUNNING:  # nothing is called finished before it has been saved
                self.summary = dataclasses.replace(self.summary, state=state)
            else:
                self.ended.set()
            self.changed.notify_all()
