"""Line ends and encodings, where the tools read from a pipe or write a file again."""

import pytest

from tests.tools.in_process import command


def test_fmt_keeps_crlf(tmp_path):
    path = tmp_path / "a.ptg"
    path.write_bytes(b"node a;node b # c\r\na->b\n")
    assert command("fmt", path).returncode == 0
    assert path.read_bytes() == b"node a\r\nnode b  # c\r\na -> b\r\n"
    assert command("fmt", "--check", path).returncode == 0


def test_the_repl_saves_crlf_as_crlf(tmp_path):
    (tmp_path / "a.ptg").write_bytes(b"node a\r\n")
    command("repl", "a.ptg", input="node b\n:save\n", cwd=tmp_path)
    assert (tmp_path / "a.ptg").read_bytes() == b"node a\r\nnode b\r\n"


@pytest.mark.parametrize(
    ("codec", "end"),
    [("utf-16-le", "\r\n"), ("utf-16-be", "\n"), ("utf-32-le", "\n"), ("utf-8", "\r")],
)
def test_the_repl_reads_a_pipe_in_any_encoding(codec, end):
    # Both names have the byte of a line feed in UTF-16.
    lines = ["\ufeffnode 上, Ċ", "上 -> Ċ : 3", ":show", "1 + 1"]
    done = command("repl", input=end.join(lines).encode(codec))
    assert (done.stdout, done.stderr) == ("node 上, Ċ\n上 -> Ċ : 3\n2\n", "")


def test_broken_utf_16_is_an_error_after_what_was_whole():
    done = command("repl", input="1 + 1\n".encode("utf-16") + b"x")
    assert (done.returncode, done.stdout) == (1, "2\n") and "error[encoding]" in done.stderr
