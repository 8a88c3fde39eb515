"""The command without a process of its own, for the tests that are not about the process."""

import atexit
import gc
import io
import os
import signal
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from unittest import mock

from ptgl.tools import cli
from tests.support import ROOT


def command(*arguments, input="", cwd=ROOT):
    """As `tests.support.command`, but quicker. `input` may also be bytes."""
    arguments = list(map(str, arguments))
    data = input if isinstance(input, bytes) else input.encode()
    stdin, stdout, stderr = (
        io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="\n", write_through=True)
        for content in (data, b"", b"")
    )
    on_terminate = signal.getsignal(signal.SIGTERM)
    with (
        chdir(cwd),
        mock.patch.dict(os.environ),
        mock.patch.object(sys, "stdin", stdin),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
    ):
        try:
            status = cli.main(arguments)
        except SystemExit as exit:
            status = exit.code
        finally:  # The command takes the process for its own.
            gc.enable()
            atexit.unregister(gc.freeze)
            signal.signal(signal.SIGTERM, on_terminate)
    printed = (stream.buffer.getvalue().decode() for stream in (stdout, stderr))
    return CompletedProcess(arguments, status, *printed)
