"""The interface between the search driver and a back end.

A back end cuts a problem into independent units of work, the same way on every machine. The
driver chooses which units run where and when; it verifies the pairs, puts them in canonical form
and drops repeats.
"""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Protocol

from lpsat._errors import InputError
from lpsat.algebra import Pair
from lpsat.planning import CLASSIC
from lpsat.problem import Problem

BACKENDS = {
    "native": "lpsat.backends._native",
    "recursive": "lpsat.backends._recursive",
    "cpsat": "lpsat.backends._solver",
    "sat": "lpsat.backends._solver",
}
"""Each module is imported when it is needed, and has ``build(spec: BackendSpec) -> Backend``.

One that can cut a problem in several ways also has ``plans(spec) -> Sequence[str]``, which names
those that apply, the default first. Any other has the one plan CLASSIC.
"""


class Unit(NamedTuple):
    """The smallest piece of work that can be finished, recorded and never done again."""

    number: int  # names the unit within its plan; below 2^63
    cost: int  # positive and proportional to the expected time; exact, so that shards agree
    wide: bool = False  # it uses every thread and all the memory, so it runs alone


class Stopped(Exception):
    """Raised out of ``Backend.run`` when the unit ends early because it was told to."""


@dataclass(frozen=True)
class Context:
    """What a running unit may use, and how it reports. Its callables are safe from any thread."""

    found: Callable[[Sequence[Pair]], None]  # pairs in any form, as soon as they are known
    stop: threading.Event = field(default_factory=threading.Event)
    threads: int = 1
    memory: int = 1 << 30  # bytes for this unit's own data
    progress: Callable[[float], None] = lambda fraction: None  # how much of the unit is done
    scratch: Path | None = None  # a folder to make and keep work in, until the unit is saved

    def check(self) -> None:
        """A back end calls this at least once a second."""
        if self.stop.is_set():
            raise Stopped


class Backend(Protocol):
    """A plan for one problem, and the means to run its units from several threads at once."""

    @property
    def identity(self) -> str:
        """Equal for two plans only if each unit number means the same work in both."""

    @property
    def unit_count(self) -> int: ...

    @property
    def total_cost(self) -> int:
        """The sum of the units' costs, or a close estimate where there are too many to add."""

    @property
    def obstruction(self) -> str | None:
        """Why there is no unit, if there is none."""

    def core_seconds(self, memory: int | None = None) -> float | None:
        """A rough estimate of the whole search on one core, or None if there is no telling.

        ``memory`` is the bytes that a unit may use, if they are known.
        """

    def units(self) -> Iterator[Unit]:
        """Every unit once, lazily, in a fixed order with the most promising first."""

    def run(self, number: int, context: Context) -> None:
        """Report every pair of a unit. Returning means that the unit is complete.

        Raises Stopped once ``context.stop`` is set, and SearchError on a fault.
        """


def prepare(backend: Backend) -> int:
    """Have a back end load what its units will use, and return the least bytes that one needs.

    It does so if it has a method of this name. A cap on memory can then count all of that.
    """
    return int(backend.prepare()) if hasattr(backend, "prepare") else 0


@dataclass(frozen=True)
class BackendSpec:
    """All that is needed to build a back end, here or on another machine."""

    problem: Problem
    name: str = "native"
    options: Mapping[str, Any] = field(default_factory=dict)  # the back end's own, as plain data
    seed: int | None = None  # may steer a solver; it never changes the units
    plan: str | None = None  # None asks for the default
    machines: int = 1  # how many will share the units, which may bear on the default plan
    hurried: bool = False  # the search may end at its first pairs; this never changes the units

    def with_plan(self) -> "BackendSpec":
        """The same with its plan named. A plan that does not apply is an InputError."""
        module = self._module()
        names = module.plans(self) if hasattr(module, "plans") else [CLASSIC]
        if self.plan is None:
            return replace(self, plan=names[0])
        if self.plan not in names:
            raise InputError(
                f"the {self.name} back end has no plan {self.plan!r:.40} for "
                f"{self.problem.describe()}; choose from {', '.join(names)}"
            )
        return self

    def build(self) -> Backend:
        """Plan the search. Options that the back end does not take are an InputError."""
        backend: Backend = self._module().build(self.with_plan())
        return backend

    def _module(self) -> ModuleType:
        if self.name not in BACKENDS:
            raise InputError(f"unknown back end {self.name!r}; choose from {', '.join(BACKENDS)}")
        return import_module(BACKENDS[self.name])
