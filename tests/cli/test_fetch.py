"""Against a server of the tests' own. Every call passes --base-url."""

import gzip
import socket
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from smsbench.miplib import catalog, download
from tests.support.commands import run

MODEL = gzip.compress(b"NAME tiny\n" * 1000, mtime=0)
SOLU = f"/downloads/{catalog.SOLU_FILE}"


def address(name):
    return f"/WebData/instances/{name}.mps.gz"


class Handler(BaseHTTPRequestHandler):
    """A path's answers are given in turn: bytes, a status, bytes and a length, or a wait."""

    def do_GET(self):
        self.server.requests.append(self.path)
        answers = self.server.answers.get(self.path, [404])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if isinstance(answer, int):
            self.send_error(answer)
            return
        if isinstance(answer, str):
            self.send_response(429)
            self.send_header("Retry-After", answer)
            self.end_headers()
            return
        body, length = answer if isinstance(answer, tuple) else (answer, len(answer))
        self.send_response(200)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "PAUSES_SECONDS", (0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.answers = [], {SOLU: [b"=opt= a 1\n"], address("a"): [MODEL]}
        server.folder = tmp_path / "miplib"
        place = ["--dir", server.folder, "--base-url", f"http://127.0.0.1:{server.server_port}/"]
        server.fetch = lambda *words, status=0: run("fetch", *words, *place, status=status)
        server.files = lambda: sorted(path.name for path in server.folder.iterdir())
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def test_it_downloads_once_and_replaces_a_damaged_file(server):
    assert "2 downloaded" in server.fetch("a", "a.mps.gz").stdout
    assert server.files() == ["a.mps.gz", catalog.SOLU_FILE]
    assert "2 already there" in server.fetch("a").stdout
    assert server.requests == [address("a"), SOLU]
    (server.folder / "a.mps.gz").write_bytes(MODEL[:-9])
    assert "fetching it again" in server.fetch("a").stderr
    assert (server.folder / "a.mps.gz").read_bytes() == MODEL


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (503, "503"),
        ((MODEL[:30], len(MODEL)), "broke off after 30 of"),
        (MODEL[:30], "cut short"),
        (b"<html>log in</html>", "not gzip"),
        (b"", "empty"),
    ],
    ids=["status", "broken off", "cut short", "web page", "empty"],
)
def test_trouble_is_retried_and_leaves_no_file(server, trouble, cause):
    server.answers |= {address("flaky"): [trouble, trouble, MODEL], address("bad"): [trouble]}
    (line,) = server.fetch("bad", "flaky", status=1).stderr.splitlines()
    assert address("bad") in line
    assert cause in line
    assert server.files() == ["flaky.mps.gz", catalog.SOLU_FILE]


def test_an_unknown_name_is_asked_for_once(server):
    assert "404" in server.fetch("nothing", "a", status=1).stderr
    assert server.requests == [address("nothing"), address("a"), SOLU]


@pytest.mark.parametrize("name", ["../a", "/a", "x/a", "x\\a", "..", ".a", "a?b", "a%2f", ""])
def test_a_path_is_refused_before_any_request(server, name):
    assert "not an instance name" in server.fetch("benchmark", name, status=2).stderr
    assert server.requests == []


@pytest.mark.parametrize(("name", "listing"), catalog.REMOTE_SETS.items())
def test_miplibs_sets_come_from_its_lists(server, name, listing):
    server.answers[f"/downloads/{listing}"] = [b"<html>\n"]
    assert "not a list" in server.fetch(name, status=1).stderr
    server.answers[f"/downloads/{listing}"] = [b"instances/miplib2017/a.mps.gz\r\n\r\n"]
    server.fetch(name)
    assert server.files() == ["a.mps.gz", listing, catalog.SOLU_FILE]


def test_the_thesis_sets_are_built_in(server):
    everything, filtered = catalog.own_set("thesis"), catalog.own_set("thesis-filtered")
    assert len(set(everything)) == 240
    assert set(filtered) < set(everything)
    server.answers |= {address(name): [MODEL] for name in filtered}
    assert "10 downloaded" in server.fetch("thesis-filtered").stdout


def test_a_web_page_is_not_taken_for_the_optima(server):
    server.answers[SOLU] = [b"<html>"]
    server.fetch("solu", status=1)
    assert server.files() == []


def test_a_server_that_is_down_ends_the_command_with_one_line(server):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        result = run("fetch", "thesis", "--dir", server.folder, "--base-url", url, status=1)
    (line,) = result.stderr.splitlines()
    assert "cannot connect" in line


@pytest.mark.parametrize("is_date", [False, True])
def test_it_waits_as_long_as_the_server_asks(is_date, server, monkeypatch):
    monkeypatch.setattr(download.time, "sleep", (pauses := []).append)
    wish = formatdate(time.time() + 40, usegmt=True) if is_date else "40"
    server.answers[address("a")] = [wish, MODEL]
    assert "as it asks" in server.fetch("a").stderr
    assert pauses == [pytest.approx(40, abs=10)]
    assert "a.mps.gz" in server.files()


def test_a_long_wait_ends_all_fetching(server):
    server.answers[address("a")] = ["3600"]
    assert "come back in 60 minutes" in server.fetch("a", "b", status=1).stderr
    assert server.requests == [address("a")]


@pytest.mark.parametrize("page", [b"<html>\n<p>log in</p>\n", b"Log in first\n"])
def test_a_web_page_in_place_of_the_optima_costs_one_line(page, server):
    server.answers[SOLU] = [page * 200]
    assert len(server.fetch("solu", status=1).stderr.splitlines()) == 1
    assert server.files() == []
