"""A station's side of the API, for simulated pickers, tests and benchmarks."""

import json
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlsplit

UNREACHABLE = 0


class Client:
    """It keeps one connection alive, so threads must not share it."""

    def __init__(self, url: str, token: str | None = None, timeout: float = 90.0) -> None:
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=timeout)
        self._headers = {"content-type": "application/json"}
        if token is not None:
            self._headers["authorization"] = f"Bearer {token}"

    def get(self, path: str) -> tuple[int, Any]:
        return self._send("GET", path, None)

    def post(self, path: str, **body: object) -> tuple[int, Any]:
        """Return the status and the decoded answer. The status is `UNREACHABLE` if none came."""
        return self._send("POST", path, json.dumps(body).encode())

    def close(self) -> None:
        self._connection.close()

    def _send(self, method: str, path: str, body: bytes | None) -> tuple[int, Any]:
        try:
            self._connection.request(method, path, body, self._headers)
            response = self._connection.getresponse()
            data = response.read()
        except (OSError, HTTPException):
            self.close()
            return UNREACHABLE, None
        is_json = response.getheader("content-type") == "application/json"
        return response.status, json.loads(data) if is_json else data.decode()
