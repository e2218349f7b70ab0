"""A server on loopback that stands in for the download services, and the fixture that confines a test to it."""

import dataclasses
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from requests.adapters import HTTPAdapter

from pathgraph.importers._fetch import client, services

HTML = b"<!DOCTYPE html>\n<html><body>Down for maintenance</body></html>"


def kgml(id, relation="activation"):
    return f"""<?xml version="1.0"?>
<pathway name="path:{id}" org="{id[:3]}" number="{id[3:]}" title="Map {id}">
<entry id="1" name="{id[:3]}:7157" type="gene"/><entry id="2" name="{id[:3]}:4193" type="gene"/>
<relation entry1="1" entry2="2" type="PPrel"><subtype name="{relation}" value="x"/></relation>
</pathway>""".encode()


@dataclasses.dataclass
class Answer:
    body: bytes = b""
    status: int = 200
    headers: dict = dataclasses.field(default_factory=dict)
    cut_after: int | None = None
    silent: bool = False
    states_length: bool = True


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers.get("Range"), time.monotonic()))
        queue = self.server.routes.get(self.path, [Answer(status=404)])
        answer = queue.pop(0) if len(queue) > 1 else queue[0]
        if answer.silent:
            self.server.closing.wait()
            return
        status, body, headers = answer.status, answer.body, dict(answer.headers)
        if self.headers.get("Range") and self.headers.get("If-Range") == headers.get("ETag"):
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            status, body = 206, body[start:]
        self.send_response(status)
        for name, value in (({"Content-Length": len(body)} if answer.states_length else {}) | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: answer.cut_after])

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.routes, self.requests, self.closing = {}, [], threading.Event()

    def serve(self, path, *answers):
        """Give these answers in turn, and the last one ever after."""
        self.routes[path] = [answer if isinstance(answer, Answer) else Answer(answer) for answer in answers]

    def serve_kegg(self, *ids):
        self.serve(f"/list/pathway/{ids[0][:3]}", "".join(f"{id}\tMap {id}\n" for id in ids).encode())
        for id in ids:
            self.serve(f"/get/{id}/kgml", kgml(id))

    @property
    def paths(self):
        return [path for path, _, _ in self.requests]

    def handle_error(self, *_):
        """A client that hangs up early is part of several tests."""


@pytest.fixture(autouse=True, name="server")
def confined_to_server(monkeypatch, tmp_path):
    """Importing this into a test module points every default address at the server, and stops any other request."""
    server, send = Server(), HTTPAdapter.send

    def send_to_server_only(adapter, request, **options):
        assert request.url.startswith(f"{server.url}/"), f"A test asked for {request.url}"
        return send(adapter, request, **options | {"proxies": {}})

    monkeypatch.setattr(HTTPAdapter, "send", send_to_server_only)
    for name in [name for name in os.environ if name.startswith("PATHGRAPH_") and name.endswith("_URL")]:
        monkeypatch.delenv(name)
    for name, service in services.SERVICES.items():
        monkeypatch.setitem(services.SERVICES, name, dataclasses.replace(service, url=server.url, pause=0))
    monkeypatch.setattr(services, "_REACTOME_ARCHIVE", f"{server.url}/archive")
    monkeypatch.setattr(client, "BACK_OFF", (0.001, 0.002))
    monkeypatch.setenv("PATHGRAPH_CACHE", str(tmp_path / "cache"))
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01})
    thread.start()
    yield server
    server.closing.set()
    server.shutdown()
    server.server_close()
    thread.join()
