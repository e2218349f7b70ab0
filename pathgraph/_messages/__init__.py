"""How pathgraph speaks to its user: warnings, notices, progress bars and the phrases that errors share."""

import difflib
import logging
import sys
import warnings
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any

from pathgraph.errors import DataWarning, InputError, NotFoundError

LEVEL = 0.05
"""The error rate below which a result is called a finding, wherever pathgraph decides or says so."""


class _CurrentStderr(logging.Handler):
    """Write to whatever `sys.stderr` is now: notebooks and test runners replace it after import."""

    def emit(self, record: logging.LogRecord) -> None:
        print(self.format(record), file=sys.stderr)


logger = logging.getLogger("pathgraph")
logger.addHandler(_CurrentStderr())
logger.propagate = False
if logger.level == logging.NOTSET:
    logger.setLevel(logging.INFO)


def warn(message: str, category: type[Warning] = DataWarning) -> None:
    """Warn at the first line on the stack that is not pathgraph's own."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "pathgraph":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def progress(iterable: Iterable[Any] | None = None, *, desc: str, unit: str, **options: Any) -> Any:
    """Return a tqdm bar that shows only after a second, and only where somebody is watching."""
    from tqdm import tqdm

    watched = logger.isEnabledFor(logging.INFO) and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    return tqdm(iterable, desc=desc, unit=unit, delay=1, leave=False, disable=not watched, **options)


def listing(items: Iterable[object], most: int = 5) -> str:
    """Join the first few items, and say how many more there are."""
    texts = [str(item) for item in items]
    shown = ", ".join(text if len(text) <= 60 else text[:57] + "..." for text in islice(texts, most))
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def counted(count: int, noun: str) -> str:
    """Return '1 gene' or '2 genes'."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def not_found(what: str, name: object, known: Iterable[object]) -> NotFoundError:
    """Return the error for a name that is not among `known`, with the close ones first."""
    names = [str(item) for item in known]
    folded = {item.casefold(): item for item in names}
    close = [folded[item] for item in difflib.get_close_matches(str(name).casefold(), folded, n=3)]
    hint = f" Did you mean {' or '.join(map(repr, close))}?" if close else ""
    return NotFoundError(f"There is no {what} {name!r}.{hint} Available: {listing(names, 20) or 'none'}.")


def find_column(name: str, columns: Collection[Any]) -> str:
    """Return the samples' column of a name: as it is, or the only one that differs from it just in letter case."""
    same = columns_named(name, columns)
    if len(same) == 1:
        return same[0]
    error = not_found("column of obs named", name, columns)
    raise error if len(columns) else NotFoundError(f"{error} Add a sample sheet: samples= (--samples).")


def columns_named(name: str, columns: Collection[Any]) -> list[str]:
    """Return the column of a name, or else those that differ from it just in letter case."""
    return [name] if name in columns else [column for column in columns if str(column).casefold() == name.casefold()]


def check_name(option: str, value: object) -> None:
    """Refuse an option that should name a column, or be left out, and is not text."""
    if not isinstance(value, str | None):
        raise InputError(f"{option} takes the name of one column, as text; got {type(value).__name__}.")


def check_choice(option: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not one of an option's choices."""
    if not any(isinstance(value, type(choice)) and value == choice for choice in choices):
        raise InputError(f"{option} must be one of {', '.join(map(repr, choices))}; got {value!r}.")


def check_count(option: str, value: Any, least: int = 0) -> int:
    """Return an option as an int, and refuse anything but a whole number of at least `least`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise InputError(f"{option} must be a whole number of at least {least}; got {value!r}.")
    return int(value)
