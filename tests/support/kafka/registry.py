"""As much of Schema Registry's REST API as Pickwave uses, on loopback."""

import base64
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class MockRegistry:
    """Use it in a `with`. Set `failure` to an HTTP status for an outage, and to None to end it."""

    def __init__(self, user_info=None):
        self.schemas = []
        self.subjects = {}
        self.failure = None
        self.read_only = False
        self._authorization = user_info and "Basic " + base64.b64encode(user_info.encode()).decode()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.registry = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def add(self, subject, schema):
        """Register a schema's text, and return its id."""
        if schema not in self.schemas:
            self.schemas.append(schema)
        self.subjects.setdefault(subject, []).append(schema)
        return self.schemas.index(schema) + 1

    def answer(self, path, authorization, body):
        if self.failure:
            return _error(self.failure, self.failure, "out of order")
        if self._authorization and authorization != self._authorization:
            return _error(401, 401, "Unauthorized")
        match path.partition("?")[0].strip("/").split("/"):
            case ["schemas", "ids", number] if 0 < int(number) <= len(self.schemas):
                return 200, {"schema": self.schemas[int(number) - 1]}
            case ["subjects", _, "versions"] if self.read_only:
                return _error(403, 40301, "User is denied operation Write")
            case ["subjects", subject, "versions"]:
                return 200, {"id": self.add(subject, body["schema"])}
            case ["subjects", subject] if body["schema"] in self.subjects.get(subject, ()):
                number = self.schemas.index(body["schema"]) + 1
                return 200, {"subject": subject, "id": number, "version": 1, "schema": body["schema"]}
        return _error(404, 40403, "Schema not found")


def _error(status, code, message):
    return status, {"error_code": code, "message": message}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        request = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
        status, answer = self.server.registry.answer(self.path, self.headers.get("Authorization"), request)
        body = json.dumps(answer).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/vnd.schemaregistry.v1+json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass
