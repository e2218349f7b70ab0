"""One file from one service: patient, polite, and whole or not at all."""

import math
import re
import threading
import time
from collections.abc import Callable
from datetime import UTC
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import IO, Self

import requests

from pathgraph import __version__
from pathgraph._files import limits
from pathgraph._files.atomic import atomic_path
from pathgraph._messages import logger, progress
from pathgraph.errors import DownloadError, LimitError
from pathgraph.importers._fetch.services import Service

BACK_OFF = (1.0, 2.0, 4.0, 8.0)
"""The seconds before each further try."""

_LONGEST_WAIT = 120
_PASSING_STATUSES = frozenset({408, 429, 500, 502, 503, 504})
_HTML = re.compile(rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body)", re.IGNORECASE)

# Shared by all calls and threads, as a service counts the requests of a whole machine.
_turn = threading.Lock()
_last_answer: dict[str, float] = {}


class AbsentError(DownloadError):
    """The service has no such file."""


class BadAnswerError(Exception):
    """An answer is not the file, though the next one may be."""


class _BusyError(Exception):
    """The server cannot answer now."""

    def __init__(self, status: int, wait: int) -> None:
        super().__init__(f"the server answered HTTP {status}" + (f" and asks for a pause of {wait} s" if wait else ""))
        self.wait = wait


class Client:
    """A session with one service.

    It has its own loop of tries because urllib3's `Retry` sees neither a body that breaks off nor an error page sent
    as a success, and would not keep to the service's pace.
    """

    def __init__(self, service: Service, base_url: str, timeout: float) -> None:
        self._service, self._base_url, self._timeout = service, base_url, timeout
        self._session = requests.Session()
        # Ranges count the bytes as sent, so these must be the file's own.
        self._session.headers.update({"User-Agent": f"pathgraph/{__version__}", "Accept-Encoding": "identity"})
        self._version: str | None = None
        self._terms_shown = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def download(self, route: str, target: Path, check: Callable[[Path], None], *, web_page: bool = False) -> None:
        """Save `route` as `target`, once `check` has raised no `BadAnswerError` for it.

        An HTML page is taken for an error message, unless `web_page` says that one is expected.
        """
        if not self._terms_shown:
            logger.warning(self._service.terms)
            self._terms_shown = True
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(target) as draft:
            self._keep_trying(f"{self._base_url}/{route}", draft, (check,) if web_page else (_refuse_web_page, check))

    def _keep_trying(self, url: str, draft: Path, checks: tuple[Callable[[Path], None], ...]) -> None:
        self._version = None
        failures = furthest = 0
        while True:
            try:
                with draft.open("ab") as stream:
                    self._receive(url, stream)
                for check in checks:
                    check(draft)
                return
            except BadAnswerError as error:
                why, least, self._version = str(error), 0, None
            except _BusyError as error:
                why, least = str(error), error.wait
            except requests.RequestException as error:
                why, least = self._in_words(error), 0
                # A long download over a poor line may break many times, and still get there.
                if self._version and draft.stat().st_size > furthest:
                    failures, furthest = 0, draft.stat().st_size
            if failures == len(BACK_OFF) or least > _LONGEST_WAIT:
                raise DownloadError(
                    f"Could not download {url} from {self._service.name}: {why}. Try again later, or name a mirror "
                    "as the base URL."
                )
            wait = max(BACK_OFF[failures], least)
            logger.info(f"{self._service.name}: {why}. Trying again in {wait:g} s.")
            time.sleep(wait)
            failures += 1

    def _receive(self, url: str, stream: IO[bytes]) -> None:
        """Append the rest of the file if the server can promise that it is the same file; else start again."""
        have = stream.tell() if self._version else 0
        with self._ask(url, {"Range": f"bytes={have}-", "If-Range": str(self._version)} if have else {}) as response:
            self._check_status(url, response)
            if response.status_code == 200:
                have = 0
                self._version = _strong_version(response)
            elif not response.headers.get("Content-Range", "").startswith(f"bytes {have}-"):
                raise BadAnswerError("the server sent the wrong part of the file")
            stream.truncate(have)
            if url.endswith(".gz"):
                # Some servers label a .gz file as packed for the journey, and requests would unpack it.
                response.raw.headers.pop("Content-Encoding", None)
            response.raw.enforce_content_length = True  # off by default before urllib3 2
            length = response.headers.get("Content-Length", "")
            total = have + int(length) if length.isdecimal() else None
            with progress(desc=self._service.name, unit="B", unit_scale=True, initial=have, total=total) as bar:
                for chunk in response.iter_content(2**16):
                    have += stream.write(chunk)
                    bar.update(len(chunk))
                    if max(have, total or 0) > limits.UNPACKED_BYTES:
                        raise LimitError(f"{url} is larger than the limit of {limits.UNPACKED_BYTES:,} bytes.")

    def _ask(self, url: str, headers: dict[str, str]) -> requests.Response:
        with _turn:
            due = _last_answer.get(self._service.name, float("-inf")) + self._service.pause
            time.sleep(max(0, due - time.monotonic()))
            try:
                return self._session.get(url, headers=headers, stream=True, timeout=self._timeout)
            finally:
                _last_answer[self._service.name] = time.monotonic()

    def _check_status(self, url: str, response: requests.Response) -> None:
        status, name = response.status_code, self._service.name
        if status in (200, 206):
            return
        if status in _PASSING_STATUSES:
            raise _BusyError(status, _pause_asked(response))
        if status == 416:
            raise BadAnswerError("the server cannot send the rest of the file")
        if status in (400, 404, 410):
            raise AbsentError(f"{name} has nothing at {url} (HTTP {status}).")
        if status == 403:
            raise DownloadError(
                f"{name} refused {url} (HTTP 403): this machine is blocked, perhaps for too many requests from its "
                "network. Wait before you try again."
            )
        raise DownloadError(f"{name} answered HTTP {status} for {url}. Check the base URL, and any proxy.")

    def _in_words(self, error: requests.RequestException) -> str:
        if isinstance(error, requests.Timeout) or "timed out" in str(error):
            return f"the server was silent for {self._timeout:g} s"
        if isinstance(error, requests.exceptions.ChunkedEncodingError):
            return "the file was cut short"
        cause: BaseException = error
        while cause.__context__:
            cause = cause.__context__
        return f"the connection failed ({cause})"


def _pause_asked(response: requests.Response) -> int:
    """Return the seconds that `Retry-After` asks for. A date is counted from the server's clock, as ours may differ."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return int(asked[:12])
    if (until := _moment(asked)) is None:
        return 0
    return max(0, math.ceil(until - (_moment(response.headers.get("Date", "")) or time.time())))


def _moment(http_date: str) -> float | None:
    try:
        date = parsedate_to_datetime(http_date)
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None


def _strong_version(response: requests.Response) -> str | None:
    """Return what names this very version of the file, where the server gives that."""
    tag = response.headers.get("ETag")
    if "Content-Encoding" in response.headers or (tag or "").startswith("W/"):
        return None
    return tag or response.headers.get("Last-Modified")


def _refuse_web_page(file: Path) -> None:
    with file.open("rb") as stream:
        head = stream.read(1024)
    if _HTML.match(head.removeprefix(b"\xef\xbb\xbf")):
        raise BadAnswerError("the server sent an HTML page in place of the file")
