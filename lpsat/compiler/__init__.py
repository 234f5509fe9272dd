"""Compilation with Numba, its cache on disk, and the self-test of compiled code."""

from typing import TYPE_CHECKING

from lpsat._faces import lazy_face

if TYPE_CHECKING:
    from lpsat.compiler._decorators import borrowing, compiled, inlined, recompile
    from lpsat.compiler._guard import guard
else:
    __getattr__, __dir__ = lazy_face(__name__)

__all__: list[str] = []
