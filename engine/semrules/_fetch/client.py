"""Requests to the service: one at a time, at a modest rate, and tried again when they fail."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from ipaddress import ip_address
from time import monotonic, sleep
from typing import Final, TypeVar

import httpx
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from semrules._errors import Fault, InputError
from semrules._version import __version__

SECONDS_BETWEEN_REQUESTS: Final = 0.2
ATTEMPTS: Final = 8
FAILURES_IN_A_ROW: Final = 5
REDIRECTS: Final = 3
LONGEST_WAIT_SECONDS: Final = 120
SILENCE_SECONDS: Final = 60
REPLY_SECONDS: Final = 300
REPLY_BYTES: Final = 64_000_000  # once unpacked. A day's document holds a few megabytes

_BACK_OFF: Final = wait_exponential(multiplier=0.25, max=4)
_T = TypeVar("_T")


class Failed(Exception):
    """A request gave nothing that can be used. Others may yet succeed."""


class Absent(Failed):
    """The service has nothing at this address."""


class Damaged(Failed):
    """A request failed in a way that the next attempt may not. The service may ask for a wait, in seconds."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


class _Unreachable(Damaged):
    """No connection could be made."""


class Unavailable(Exception):
    """The service as a whole cannot be used now."""


class Client:
    """A connection to the service at one address. `tell` is given a line for each attempt that fails."""

    def __init__(self, url: str, tell: Callable[[str], None]) -> None:
        self._base, self._tell = _base_url(url), tell
        self._next_request = 0.0
        self._failures = 0
        self.address = str(self._base)
        self.knows_no_path: bool | None = None  # every reply said that there is no such page. None before the first
        self._http = httpx.Client(
            headers={"User-Agent": f"semrules/{__version__}"},
            timeout=SILENCE_SECONDS,
            trust_env=not _is_loopback(self._base.host),  # a proxy cannot reach this computer's own ports
        )

    def close(self) -> None:
        self._http.close()

    def get(self, path: str, query: Mapping[str, str], parse: Callable[[bytes], _T]) -> _T:
        """What `parse` makes of the reply. It raises Damaged to have the request made again.

        Raises Failed or Unavailable.
        """
        url = self._base.copy_with(path=self._base.path.rstrip("/") + path).copy_merge_params(query)
        retrying = Retrying(
            retry=retry_if_exception_type(Damaged),
            stop=stop_after_attempt(ATTEMPTS),
            wait=_wait,
            sleep=sleep,
            before_sleep=lambda state: self._tell(f"{path}: {_error(state)}. Trying again in {_wait(state):.3g} s."),
            reraise=True,
        )
        try:
            parsed = retrying(lambda: parse(self._body(url)))
        except Damaged as error:
            self._failures += 1
            message = f"{error}, after {ATTEMPTS} attempts"
            if self._failures >= FAILURES_IN_A_ROW or isinstance(error, _Unreachable):
                raise Unavailable(f"{self._base.netloc.decode()}: {message}") from None
            raise Failed(message) from None
        self._failures = 0
        return parsed

    def _body(self, url: httpx.URL) -> bytes:
        for _ in range(REDIRECTS + 1):
            sleep(max(0.0, self._next_request - monotonic()))
            self._next_request = monotonic() + SECONDS_BETWEEN_REQUESTS
            try:
                with self._http.stream("GET", url) as reply:
                    if reply.next_request is None:
                        is_absent = reply.status_code == httpx.codes.NOT_FOUND
                        self.knows_no_path = is_absent and self.knows_no_path is not False
                        _check_status(reply)
                        return _content(reply)
                    url = self._same_service(reply.next_request.url)
            except (httpx.ConnectTimeout, httpx.ProxyError, httpx.ConnectError) as error:
                raise _Unreachable(f"no connection could be made ({error})") from None
            except (httpx.HTTPError, httpx.InvalidURL) as error:
                raise Damaged(f"the reply did not arrive whole ({str(error) or type(error).__name__})") from None
        raise Failed(f"the service redirects more than {REDIRECTS} times")

    def _same_service(self, url: httpx.URL) -> httpx.URL:
        if (url.scheme, url.netloc) != (self._base.scheme, self._base.netloc):
            raise Failed(f"the service redirects to {url.scheme}://{url.netloc.decode()}, which is not followed")
        return url


def _base_url(text: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, ValueError):
        url = httpx.URL(text)
        is_address = url.scheme in ("http", "https") and url.host and 0 <= (url.port or 0) < 2**16
        if is_address and not (url.query or url.fragment or "/api/v1" in url.path):
            return url
    hint = "Give the part before /api/v1, starting with https:// or http://."
    raise InputError([Fault(column="--url", value=text, message="This is not the address of a service", hint=hint)])


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _check_status(reply: httpx.Response) -> None:
    status = reply.status_code
    message = f"the service answered {status} {httpx.codes.get_reason_phrase(status)}".rstrip()
    if status in (httpx.codes.NOT_FOUND, httpx.codes.GONE, httpx.codes.NO_CONTENT):
        raise Absent(message)
    if status in (httpx.codes.TOO_MANY_REQUESTS, httpx.codes.REQUEST_TIMEOUT) or reply.is_server_error:
        wait = _retry_after(reply.headers.get("Retry-After", ""))
        if wait > LONGEST_WAIT_SECONDS:
            raise Unavailable(f"{message}, and asks for a wait of {wait:,.0f} seconds")
        raise Damaged(message, wait)
    if status != httpx.codes.OK:
        raise Failed(message)


def _retry_after(header: str) -> float:
    """The wait that the header asks for, which it gives as seconds or as a date."""
    with suppress(ValueError):
        return max(0.0, float(header))
    with suppress(ValueError, TypeError, OverflowError):
        return max(0.0, (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds())
    return 0.0


def _content(reply: httpx.Response) -> bytes:
    content, deadline = bytearray(), monotonic() + REPLY_SECONDS
    for chunk in reply.iter_bytes():
        content += chunk
        if len(content) > REPLY_BYTES:
            raise Failed(f"the reply is over the limit of {REPLY_BYTES:,} bytes")
        if monotonic() > deadline:
            raise Failed(f"the reply took over {REPLY_SECONDS} seconds")
    return bytes(content)


def _error(state: RetryCallState) -> Damaged:
    error = state.outcome.exception() if state.outcome else None
    assert isinstance(error, Damaged)
    return error


def _wait(state: RetryCallState) -> float:
    return max(_BACK_OFF(state), _error(state).wait)
