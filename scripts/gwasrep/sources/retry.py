"""How long to wait for a server, and when to try again.

No message here quotes an exception from requests or urllib3: those hold the URL, which may be signed.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TypeVar

import requests
import urllib3

from gwasrep.errors import InputError

log = logging.getLogger(__name__)
T = TypeVar("T")

_NETWORK = (requests.RequestException, urllib3.exceptions.HTTPError, ConnectionError, TimeoutError)


@dataclass(frozen=True)
class Patience:
    """In seconds, but for `tries`."""

    timeout: float = 60  # to connect, and for each read
    tries: int = 6  # in a row without progress
    backoff: float = 1  # doubles each time
    longest_wait: float = 900  # asked for more than this, stop and say when to come back


class Transient(Exception):
    """A failure that may pass. `wait` is the least pause that the server asked for."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


def retry_after(response: requests.Response) -> float:
    try:
        return urllib3.Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except urllib3.exceptions.InvalidHeader:
        return 0


def raise_if_transient(response: requests.Response) -> None:
    if response.status_code in (408, 429) or response.status_code >= 500:
        raise Transient(f"HTTP {response.status_code}", retry_after(response))


def pause(seconds: float, label: str, patience: Patience) -> None:
    if seconds > patience.longest_wait:
        end = datetime.fromtimestamp(time.time() + seconds, UTC)
        raise InputError(f"{label}: the server asks for no request until {end:%Y-%m-%d %H:%M} UTC. Run again then.")
    time.sleep(max(seconds, 0))


def persist(attempt: Callable[[], T], label: str, patience: Patience, progress: Callable[[], int] = int) -> T:
    """Call `attempt` until it works. The count of tries starts anew when `progress` reaches a new high.

    urllib3's Retry stops at the response headers, whereas most failures of a long download come after them.
    """
    failures, best = 0, progress()
    while True:
        try:
            return attempt()
        except Transient as error:
            cause, wait = str(error), error.wait
        except _NETWORK as error:
            cause, wait = _describe(error), 0
        failures = 1 if progress() > best else failures + 1
        best = max(best, progress())
        if failures >= patience.tries:
            raise InputError(
                f"{label}: gave up after {failures} tries ({cause}). Check the network and run again: a download "
                "resumes where it stopped. Or fetch the file yourself and give its path as the source."
            )
        wait = max(wait, patience.backoff * 2 ** (failures - 1))
        log.info("%s: %s; trying again in %.0f s", label, cause, wait)
        pause(wait, label, patience)


def _describe(error: Exception) -> str:
    if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError | TimeoutError):
        return "timed out"
    if isinstance(error, requests.exceptions.SSLError):
        return "the server's TLS certificate or handshake failed"
    if isinstance(error, requests.ConnectionError):
        return "could not connect"
    return f"the transfer broke off with {type(error).__name__}"
