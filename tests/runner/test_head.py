"""What `submit` says of heads that it cannot work with."""

import socket
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

from rctvrp import InputError, Jobs
from rctvrp.runner.jobs.launch import faults


@pytest.mark.parametrize(
    ("status", "body", "message"),
    [
        (200, b'{"ray_version": "2.9.3"}', "version mismatch: the cluster runs Ray 2.9.3"),
        (200, b"<html>", "not a Ray dashboard"),
        (404, b"", "not a Ray dashboard"),
        (401, b"", "the cluster refuses the token"),
        (502, b"Bad gateway", "HTTP status 502: Bad gateway"),
    ],
)
def test_a_wrong_answer_is_explained(status, body, message):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.handle_request, daemon=True).start()
        with pytest.raises(InputError, match=message):
            Jobs(f"127.0.0.1:{server.server_port}")


@pytest.mark.parametrize("listens", [False, True], ids=["closed", "silent"])
def test_no_answer_is_explained(listens, monkeypatch):
    monkeypatch.setattr("rctvrp.runner.jobs.head.FIRST_SECONDS", 0.1)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        with pytest.raises(InputError, match="no Ray cluster answers there"):
            Jobs(f"http://127.0.0.1:{port.getsockname()[1]}")


def test_a_job_names_what_a_node_lacks():
    missing, old = faults(["numpy>=1", "no-such-package>=1", "pytest>=999"])
    assert missing == "no-such-package is not installed"
    assert old.endswith("needs >=999")
