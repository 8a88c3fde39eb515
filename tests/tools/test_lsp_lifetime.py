"""When and how `ptgl lsp` ends, with its input held open as an editor holds it."""

import json
import subprocess
import sys

import pytest

from tests.support import COMMAND, ENVIRONMENT


@pytest.fixture
def start():
    servers = []

    def started(*flags, editor=None):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        server = subprocess.Popen([*COMMAND, "lsp", *flags], env=ENVIRONMENT, **pipes)
        servers.append(server)
        send(server, id=1, method="initialize", params={"processId": editor, "capabilities": {}})
        assert server.stdout.readline().startswith(b"Content-Length")
        return server

    yield started
    for server in servers:
        server.kill()
        server.communicate()


def send(server, **message):
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()


def ending(server):
    return server.wait(60), server.stderr.read()


def test_exit_is_0_after_shutdown_and_else_1(start):
    polite, abrupt = start(), start("--stdio")
    send(polite, id=2, method="shutdown")
    for server in (polite, abrupt):
        send(server, method="exit")
    assert (ending(polite), ending(abrupt)) == ((0, b""), (1, b""))


def test_sigterm_ends_it(start):
    server = start()
    server.terminate()
    assert ending(server) == (1, b"")


def test_input_that_ends_inside_a_message(start):
    server = start()
    assert server.communicate(b"Content-Length: 99\r\n\r\n{", timeout=60)[1] == b""
    assert server.returncode == 0


def test_it_ends_with_its_editor_whichever_way_that_is_named(start):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor:
        servers = [start(editor=editor.pid), start(f"--clientProcessId={editor.pid}")]
        with pytest.raises(subprocess.TimeoutExpired):
            servers[-1].wait(1.5)  # Both look for the editor at least once in this time.
        assert servers[0].poll() is None
        editor.communicate(b"\n")
    assert [ending(server) for server in servers] == [(1, b"")] * 2
