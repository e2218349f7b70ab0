"""How the kernel's functions are compiled and cached."""

import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

from pathgraph._messages import logger

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts (_nrt), for which threads would contend.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}
_INLINED: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}

_FOLDER = Path(__file__).parent
_KERNEL = sorted([*_FOLDER.glob("*.py"), *_FOLDER.parent.glob("graph.py"), *_FOLDER.parent.glob("problem.py")])
_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in _KERNEL))

_USUAL_SIZE = 5


def inlined(function: Function) -> Function:
    """Compile a step of the kernel into its callers, so that small functions cost nothing."""
    return cast(Function, njit(**_OPTIONS, **_INLINED)(function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk if any cache folder can be written."""
    # numba names the cache after the function and watches only its file, but its steps live in other files too.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(**_OPTIONS)(function))


def size_argument(size: int) -> int | None:
    """Return the size of a subgraph as the kernel takes it.

    A function is compiled for the kinds of its arguments. So the usual size, passed as None, gets a kernel of its own,
    in which the loops over genes are unrolled. All other sizes share one.

    In a tuple it must come last. numba 0.60 loses the first 40 bytes of the description by which it tells kinds apart,
    and would now and then run the kernel of the wrong size, which loses subgraphs without a word.
    """
    return None if size == _USUAL_SIZE else size


@inlined
def parent_size(size: int | None) -> int:
    """Return the number of genes before the leaf, from a `size_argument`.

    Each step of the kernel asks for itself: it is optimised before it is inlined, and must see the constant by then.
    """
    if size is None:
        return _USUAL_SIZE - 1
    return size - 1


class _Announcer(event.Listener):
    spoken = False

    def on_start(self, _: event.Event) -> None:
        if not self.spoken:
            self.spoken = True
            logger.info("Compiling the subgraph search for this machine. The result is cached where possible.")

    def on_end(self, _: event.Event) -> None:
        pass


def announcing_compilation() -> AbstractContextManager[object]:
    """Return a context that tells the user why the first search makes them wait."""
    return event.install_listener("numba:compile", _Announcer())
