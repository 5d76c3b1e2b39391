"""Requests and pages, against a stand-in that misbehaves."""

import gzip
import json
from contextlib import closing

import pytest

from semrules import InputError
from semrules._fetch import client, paging
from semrules._fetch.client import Absent, Client, Failed, Unavailable
from semrules._fetch.replies import Replies
from stand_in import Reply, StandIn

ROWS = [{"n": number} for number in range(7)]
PATH = "/api/v1/dynamic/BM-000"


@pytest.fixture
def read(service, tmp_path):
    service.tables["BM-000"], service.page_size = list(ROWS), 3
    with closing(Client(service.url, print)) as connection:
        replies = Replies(connection, tmp_path, "report", print, print)
        yield lambda: paging.all_rows(replies, PATH, {"page_size": "5000"}, lambda row: True)


def pages(service):
    return [int(request.query["page"]) for request in service.requests]


def edited(reply, **counts):
    page = json.loads(reply.body)
    return Reply(json.dumps({**page, "pagination": page["pagination"] | counts}).encode())


def test_the_replys_own_paging_is_followed_at_five_requests_a_second(read, service, clock):
    assert (read(), pages(service)) == (ROWS, [1, 2, 3])
    assert sum(clock.slept) == pytest.approx(0.4)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda reply: Reply(status=503),
        lambda reply: Reply(status=429, headers=(("Retry-After", "soon"),)),
        lambda reply: reply._replace(cut_at=40),
        lambda reply: Reply(reply.body[:40]),
        lambda reply: Reply(b"<html>Down for maintenance</html>"),
        lambda reply: Reply(b'{"error": "busy"}'),
        lambda reply: Reply(b'{"items": [{"n": 3}]}'),
        lambda reply: Reply(b"[" * 100_000),
        lambda reply: edited(reply, totalPages=-1),
    ],
)
def test_a_spoilt_page_is_asked_for_again(read, service, spoil):
    service.interfere = lambda request, reply: spoil(reply) if len(service.requests) == 2 else None
    assert (read(), pages(service)) == (ROWS, [1, 2, 2, 3])


def test_waits_double_up_to_four_seconds_and_attempts_end(read, service, clock):
    service.interfere = lambda request, reply: Reply(status=500)
    with pytest.raises(Failed, match="500 Internal Server Error, after 8 attempts"):
        read()
    assert [wait for wait in clock.slept if wait] == [0.25, 0.5, 1, 2, 4, 4, 4]
    for _ in range(3):
        with pytest.raises(Failed):
            read()
    with pytest.raises(Unavailable):
        read()


def test_retry_after_is_obeyed(read, service, clock):
    busy = Reply(status=429, headers=(("Retry-After", 17),))
    service.interfere = lambda request, reply: busy if len(service.requests) == 1 else None
    assert (read(), max(clock.slept)) == (ROWS, 17)


@pytest.mark.parametrize("wait", ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_long_retry_after_stops_the_run(read, service, wait):
    service.interfere = lambda request, reply: Reply(status=429, headers=(("Retry-After", wait),))
    with pytest.raises(Unavailable, match="asks for a wait"):
        read()
    assert pages(service) == [1]


@pytest.mark.parametrize(("status", "error"), [(404, Absent), (403, Failed)])
def test_a_refusal_is_not_tried_again(read, service, status, error):
    service.interfere = lambda request, reply: Reply(status=status)
    with pytest.raises(error, match=str(status)):
        read()
    assert pages(service) == [1]


def test_a_report_that_grows_between_pages_is_read_again(read, service):
    def grow(request, reply):
        if len(service.requests) == 1:
            service.tables["BM-000"].insert(0, {"n": -1})

    service.interfere = grow
    assert (read(), pages(service)) == ([{"n": -1}, *ROWS], [1, 2, 1, 2, 3])


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda page, reply, first: edited(reply, totalItems=8), "hold 7 rows, and the service counts 8"),
        (lambda page, reply, first: first, "page 1 came in place of page 2"),
        (lambda page, reply, first: edited(first, currentPage=page), "page 2 repeats the page before"),
        (lambda page, reply, first: Reply(status=404) if page == 3 else reply, "page 3 of 3 is missing"),
        (lambda page, reply, first: edited(reply, totalPages=4000), "page 4 of 4,000 is empty"),
        (lambda page, reply, first: edited(reply, totalPages=10**9), "over the limit of 5,000 pages"),
    ],
)
def test_pages_that_do_not_add_up_are_refused(read, service, spoil, why):
    service.interfere = lambda request, reply: spoil(pages(service)[-1], reply, service.answer(service.requests[0]))
    with pytest.raises(Failed, match=why) as refusal:
        read()
    assert not isinstance(refusal.value, Absent)


def test_a_reply_is_measured_unpacked(read, service, monkeypatch):
    monkeypatch.setattr(client, "REPLY_BYTES", 10_000)
    packed = Reply(gzip.compress(b" " * 20_000), headers=(("Content-Encoding", "gzip"),))
    service.interfere = lambda request, reply: packed
    with pytest.raises(Failed, match="over the limit of 10,000 bytes"):
        read()


def test_a_redirect_is_followed_only_within_the_service(read, service):
    service.tables["BM-001"] = ROWS[:2]
    moved = Reply(status=302, headers=(("Location", "/api/v1/dynamic/BM-001?page=1&page_size=3"),))
    with StandIn() as other:
        service.interfere = lambda request, reply: Reply(status=302, headers=(("Location", other.url + PATH),))
        with pytest.raises(Failed, match="which is not followed"):
            read()
    assert other.requests == []
    service.interfere = lambda request, reply: moved
    with pytest.raises(Failed, match="redirects more than 3 times"):
        read()
    service.interfere = lambda request, reply: moved if request.path == PATH else None
    assert read() == ROWS[:2]


@pytest.mark.parametrize("url", ["", "127.0.0.1", "file:///tmp", "http://127.0.0.1:x", "http://127.0.0.1/api/v1"])
def test_a_bad_address_is_refused_before_any_request(url):
    with pytest.raises(InputError, match="not the address of a service"):
        Client(url, print)
