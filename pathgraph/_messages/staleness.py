"""A way to read more of a stored run without checking again that it fits the data, which reads the matrix."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

ALREADY_CHECKED = ContextVar("already_checked", default=False)


@contextmanager
def already_checked() -> Iterator[None]:
    """Let the getters inside neither look for stale results nor warn of them."""
    token = ALREADY_CHECKED.set(True)
    try:
        yield
    finally:
        ALREADY_CHECKED.reset(token)
