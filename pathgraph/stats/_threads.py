"""Keeping linear algebra on one thread where more would only wait for each other."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache

from threadpoolctl import ThreadpoolController

_FEW_ROWS = 500
"""A matrix with fewer rows gains little from a second thread. On a busy machine, it then takes many times as long."""


def one_thread() -> AbstractContextManager[object]:
    """Return a context in which linear algebra uses one thread."""
    limit: AbstractContextManager[object] = _linear_algebra().limit(limits=1)
    return limit


def threads_for(n_rows: int) -> AbstractContextManager[object]:
    """Return a context for work on many matrices, of which the largest has `n_rows`."""
    return one_thread() if n_rows < _FEW_ROWS else nullcontext()


@cache
def _linear_algebra() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
