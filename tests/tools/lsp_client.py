"""A client of `ptgl lsp`. A server takes a second to start, so the tests of a file share one."""

from contextlib import suppress

import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.support import COMMAND, ENVIRONMENT

SERVER = pytest_lsp.ClientServerConfig([*COMMAND, "lsp"], server_env=ENVIRONMENT)
EVERYTHING = lsp.Range(lsp.Position(0, 0), lsp.Position(99, 0))


def open_text(client, uri, text):
    """Open a file with a text that is not saved."""
    item = lsp.TextDocumentItem(uri, "ptg", 1, text)
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))


async def close_all(client, uris):
    """Leave the server and the client as they were before those files were opened."""
    for uri in uris:
        closed = lsp.TextDocumentIdentifier(uri)
        client.text_document_did_close(lsp.DidCloseTextDocumentParams(closed))
    # The server may reply to one request before it withdraws their diagnostics, but not to two.
    for _ in range(2):
        with suppress(JsonRpcException):
            await client.protocol.send_request_async("ptgl/noSuchMethod", None)
    client.diagnostics.clear()
