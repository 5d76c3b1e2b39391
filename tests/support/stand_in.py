"""A stand-in for SEMO's service, on loopback. It answers the requests that public clients make, and can misbehave."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit
from xml.sax.saxutils import quoteattr

LIST = "/api/v1/documents/static-reports"
TABLES = "/api/v1/dynamic/"


class Request(NamedTuple):
    path: str
    query: dict


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: tuple = ()
    cut_at: int | None = None  # the connection closes after so many bytes of the body


def xml_report(name, day, rows):
    lines = [f"  <{name} {' '.join(f'{k}={quoteattr(str(v))}' for k, v in row.items())}/>\n" for row in rows]
    head = f'<?xml version = \'1.0\'?>\n<OutboundData DatasetName="{name}" Date="{day}">\n'
    return f"{head}{''.join(lines)}</OutboundData>\n".encode()


class StandIn:
    """Fill `tables` and call `publish`. `interfere(request, reply)` may return another reply to send instead."""

    def __init__(self):
        self.tables = {}
        self.listed = []
        self.documents = {}
        self.requests = []
        self.page_size = 5000
        self.ignores_filters = False
        self.interfere = lambda request, reply: None

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.005,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def publish(self, name, day, rows, stamp=None, published=""):
        resource = f"{name}_{stamp or day.replace('-', '') + '1600'}.xml"
        self.listed.append({"ResourceName": resource, "Date": day, "PublishTime": published or f"{day}T16:00:00"})
        self.documents[resource] = xml_report(name, day, rows)
        return resource

    def asked(self, part):
        return [request for request in self.requests if part in request.path or part == request.query.get("name")]

    def answer(self, request):
        path, query = request
        if path == LIST:
            return self._page([item for item in self.listed if self._is_listed(item, query)], query)
        if path.startswith(TABLES) and (rows := self.tables.get(path.removeprefix(TABLES))) is not None:
            return self._page([row for row in rows if self._is_chosen(row, query)], query)
        if path.removeprefix("/documents/") in self.documents:
            return Reply(self.documents[path.removeprefix("/documents/")])
        return Reply(b"<html>Not found</html>", 404)

    def _is_listed(self, item, query):
        in_dates = query.get("date_from", "") <= item["Date"] <= query.get("date_to", "9")
        return self.ignores_filters or (query["name"] in item["ResourceName"] and in_dates)

    def _is_chosen(self, row, query):
        if self.ignores_filters:
            return True
        if "StartTime" in query and "StartTime" in row:
            first, last = re.fullmatch(r">=(.+)<=(.+)", query["StartTime"]).groups()
            if not first <= row["StartTime"] <= last:
                return False
        return query.get("ResourceName") in (None, row.get("ResourceName"))

    def _page(self, rows, query):
        if key := query.get("sort_by"):
            rows = sorted(rows, key=lambda row: row.get(key) or "")
        size, page = min(self.page_size, int(query["page_size"])), int(query["page"])
        paging = {"pageSize": size, "currentPage": page, "totalItems": len(rows), "totalPages": -(-len(rows) // size)}
        return Reply(json.dumps({"pagination": paging, "items": rows[(page - 1) * size : page * size]}).encode())


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        stand_in, url = self.server.stand_in, urlsplit(self.path)
        request = Request(unquote(url.path), dict(parse_qsl(url.query)))
        stand_in.requests.append(request)
        reply = stand_in.answer(request)
        reply = stand_in.interfere(request, reply) or reply
        try:
            self.send_response(reply.status)
            for name, value in (("Content-Length", len(reply.body)), *reply.headers):
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(reply.body[: reply.cut_at])
        except ConnectionError:  # the client gave up, or was interrupted
            pass

    def log_message(self, *_):
        pass
