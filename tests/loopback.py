"""A server on loopback that takes PhysioNet's place, and has the faults that a test asks for."""

import re
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

STEP_BYTES = 2**14


class Loopback(ThreadingHTTPServer):
    """Fill `files` with path: bytes or a status code.

    `faults` has a list for a path, of which each request uses up one item: a status code, or
    ("cut", bytes), or ("stall", bytes), which then stays silent, or other content.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.files, self.faults, self.extra_headers = {}, {}, {}
        self.cuts_off = False  # every answer, at its middle
        self.states_length, self.knows_range = True, True
        self.bytes_a_second = None  # on each connection
        self.requests, self.sent_bytes, self.most_at_once = [], 0, 0
        self.at_once, self.lock = 0, threading.Lock()
        self.is_closed = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.is_closed.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        answer, fault = server.files.get(self.path, 404), None
        if server.faults.get(self.path):
            fault = server.faults[self.path].pop(0)
            if not isinstance(fault, tuple):
                answer, fault = fault, None
        asked = re.fullmatch(r"bytes=(\d+)-", self.headers.get("Range", ""))
        start = int(asked[1]) if asked and server.knows_range else 0
        if isinstance(answer, int) or start >= len(answer):
            self.send_head(answer if isinstance(answer, int) else 416, {"Content-Length": 0})
            return
        body = memoryview(answer)[start:]
        headers = {"Content-Length": len(body)} if server.states_length else {}
        if server.knows_range:
            headers["Accept-Ranges"] = "bytes"
        if start:
            headers["Content-Range"] = f"bytes {start}-{len(answer) - 1}/{len(answer)}"
        self.send_head(206 if start else 200, headers)
        if fault or server.cuts_off:
            body = body[: fault[1] if fault else len(body) // 2]
        with suppress(OSError):  # the client has gone
            self.send_body(body)
        if fault and fault[0] == "stall":
            server.is_closed.wait()

    def send_head(self, status, headers):
        self.send_response(status)
        for name, value in (headers | self.server.extra_headers).items():
            self.send_header(name, str(value))
        self.end_headers()

    def send_body(self, body):
        server = self.server
        for start in range(0, len(body), STEP_BYTES):
            step = body[start : start + STEP_BYTES]
            if server.bytes_a_second:
                self.wait_and_count_connections(len(step) / server.bytes_a_second)
            with server.lock:
                server.sent_bytes += len(step)
            self.wfile.write(step)

    def wait_and_count_connections(self, seconds):
        server = self.server
        with server.lock:
            server.at_once += 1
            server.most_at_once = max(server.most_at_once, server.at_once)
        time.sleep(seconds)
        with server.lock:
            server.at_once -= 1

    def log_message(self, *_):
        pass
