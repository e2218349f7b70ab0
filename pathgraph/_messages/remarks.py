"""What a run has to tell its user, gathered so that it is said once and can be stored."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pathgraph._messages import listing, logger, warn

ALREADY_CHECKED = ContextVar("already_checked", default=False)
_said: ContextVar[set[str]] = ContextVar("said")


@contextmanager
def already_checked() -> Iterator[None]:
    """Let the getters inside neither look for stale results nor warn of them."""
    token = ALREADY_CHECKED.set(True)
    try:
        yield
    finally:
        ALREADY_CHECKED.reset(token)


@contextmanager
def said_once() -> Iterator[None]:
    """While several tools run on one study, give each notice and warning only the first time."""
    token = _said.set(set())
    try:
        yield
    finally:
        _said.reset(token)


class Remarks:
    """Warnings and notices, each with the things that it touched."""

    def __init__(self) -> None:
        self._warnings: dict[str, dict[str, None]] = {}
        self._notices: dict[str, None] = {}
        self._logged: set[str] = set()

    def warn(self, sentence: str) -> None:
        """Note a warning."""
        self._warnings.setdefault(sentence, {})

    def touched(self, rule: str, names: Iterable[object]) -> None:
        """Note a warning that a rule applied to some named things, if to any."""
        found = dict.fromkeys(map(str, names))
        if found:
            self._warnings.setdefault(rule, {}).update(found)

    def notice(self, sentence: str) -> None:
        """Note something that was done as it should be."""
        self._notices[sentence] = None

    def add(self, other: "Remarks") -> None:
        """Note all that another has noted."""
        for rule, names in other._warnings.items():
            self._warnings.setdefault(rule, {}).update(names)
        self._notices |= other._notices

    def at_once(self, sentence: str) -> None:
        """Log something that the user should know before a long wait, once however often it is noted."""
        if sentence not in self._logged:
            self._logged.add(sentence)
            logger.info(sentence)

    def give(self) -> list[str]:
        """Log the notices, give all warnings as one, and return the warnings."""
        said = _said.get(set())
        for notice in (notice for notice in self._notices if notice not in said):
            logger.info(notice)
        warnings = [
            f"{rule} ({len(names):,}): {listing(names)}." if names else rule for rule, names in self._warnings.items()
        ]
        new = [warning for warning in warnings if warning not in said]
        if new:
            warn("\n".join(new))
        said.update(self._notices, warnings)
        return warnings
