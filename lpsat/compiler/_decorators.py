"""The ways in which a function is compiled, and a way to compile one again."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock

from lpsat.compiler._cache import CheckedCache
from lpsat.compiler._ingredients import Ingredients

Function = TypeVar("Function", bound=Callable[..., Any])

_retired: list[Any] = []  # code that was thrown away, which another thread may still be running


def compiled(function: Function) -> Function:
    """Compile on first use and cache the result. The code runs without the GIL."""
    return _cached(function, counting=True)


def borrowing(function: Function) -> Function:
    """The same for a function that makes no array. It need not count references to its arguments,
    which takes an atomic instruction for each slice and each call."""
    return _cached(function, counting=False)


def _cached(function: Function, counting: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", _nrt=counting)(function)
    dispatcher._cache = CheckedCache(cast(Any, function))
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A helper for compiled code, which becomes part of each caller."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def recompile(function: Callable[..., Any]) -> None:
    """Throw away the code of a compiled function, and of every compiled function that it calls.

    The next call of each compiles it from its source, and replaces its file in the cache.
    """
    dispatcher = cast(Any, function)
    if not numba.extending.is_jitted(dispatcher):  # NUMBA_DISABLE_JIT is set
        return
    with global_compiler_lock:
        for one in (dispatcher, *Ingredients(dispatcher.py_func).dispatchers):
            if isinstance(one._cache, CheckedCache):
                one._cache.distrust()
            _retired.extend(one.overloads.values())
            one._reset_overloads()
