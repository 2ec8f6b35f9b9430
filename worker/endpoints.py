"""Serves the worker's /metrics, /healthz and /readyz."""

import socket
from collections.abc import Iterable
from socketserver import ThreadingMixIn
from threading import Thread
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer
from wsgiref.types import StartResponse, WSGIEnvironment

from prometheus_client import make_wsgi_app

from ..schemas.text import printable
from .service import Worker


class _Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True

    def handle_error(self, *_: Any) -> None:
        """A client that hangs up is not worth a log line."""


class _Server6(_Server):
    address_family = socket.AF_INET6


class _Handler(WSGIRequestHandler):
    timeout = 10

    def log_message(self, *_: Any, **__: Any) -> None:
        """Probes and scrapes come too often to be logged."""


def serve_endpoints(worker: Worker, host: str, port: int) -> str:
    """Serve from a thread until the process ends, and return the address. Raises `OSError`."""
    metrics = make_wsgi_app(worker.metrics.registry)
    probes = {"/healthz": worker.why_not_live, "/readyz": worker.why_not_ready}

    def app(request: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        path = request["PATH_INFO"]
        if path == "/metrics":
            return list(metrics(request, respond))
        if path in probes:
            problems = probes[path]()
            status, lines = ("503 Service Unavailable", problems) if problems else ("200 OK", ["ok"])
        else:
            status, lines = "404 Not Found", ["try /metrics, /healthz or /readyz"]
        respond(status, [("Content-Type", "text/plain; charset=utf-8")])
        return [f"{printable(line)}\n".encode() for line in lines]

    server = (_Server6 if ":" in host else _Server)((host, port), _Handler)
    server.set_app(app)
    Thread(target=server.serve_forever, daemon=True).start()
    return f"http://{f'[{host}]' if ':' in host else host}:{server.server_port}"
