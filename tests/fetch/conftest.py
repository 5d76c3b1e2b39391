import ssl
from datetime import UTC, datetime
from functools import partial
from types import SimpleNamespace

import httpx
import pytest

from semrules._cli import fetch as fetch_command
from semrules._fetch import client
from stand_in import StandIn


@pytest.fixture
def clock(monkeypatch):
    """The time as fetch sees it. Its waits are noted in `slept`, and take no time."""
    clock = SimpleNamespace(now=datetime(2026, 11, 20, 12, tzinfo=UTC), slept=[])
    monkeypatch.setattr(fetch_command, "_now", lambda: clock.now)
    monkeypatch.setattr(client, "sleep", clock.slept.append)
    monkeypatch.setattr(client, "monotonic", lambda: sum(clock.slept))
    return clock


@pytest.fixture
def service(clock, monkeypatch):
    # The stand-in has no certificate, and to load the authorities' for each run would take most of a test's time.
    trusts_nobody = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    monkeypatch.setattr(httpx, "Client", partial(httpx.Client, verify=trusts_nobody))
    with StandIn() as stand_in:
        yield stand_in


@pytest.fixture
def fetch(invoke, service):
    """Runs fetch into the folder `day`, always against the stand-in. `requests` then holds only this run's."""

    def run(options="--day 2026-11-03 --history 2"):
        service.requests.clear()
        return invoke(f"fetch day {options} --url", service.url)

    return run
