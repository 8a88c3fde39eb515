"""Whatever the input or the disk does, the outcome is an answer or a diagnostic."""

import io
import resource
import signal
import subprocess
import zipfile
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgl
from ptgl import limits
from ptgl.api.formatting import format_source
from ptgl.api.graph import program_of
from ptgl.api.loading import from_bytes
from ptgl.api.outputs.exports import export
from ptgl.backends.formats import FORMATS
from ptgl.diagnostics import Source
from ptgl.progress import Monitor
from ptgl.tools.editing.completion import complete
from ptgl.tools.lexer import PtgLexer
from tests.oracle.programs import randoms
from tests.support import COMMAND, ENVIRONMENT, EXAMPLES, ROOT, command

READERS = sorted((ROOT / "tests/readers/samples").iterdir())
STORED = sorted((ROOT / "tests/compatibility").glob("format-*"))
DATACENTER = ROOT / "examples/datacenter.ptg"
SPLINTERS = [
    *(bytes([byte]) for byte in b"<>()[]{}\"'\\#%,;:=-*/^&.01\n\r\t \0\xff"),
    *(b"->", b"--", b"inf", b"null", b"1e999", b"-1", b"9" * 20, b"\\ud800", b"\xef\xbb\xbf"),
    *(b"free=[k]", b"node", b"with", b"for i in 3 <", b"if (1 < 2) <", b"else", b"use", b"remove"),
]


def mutated(data, random):
    for _ in range(random.choice([1, 1, 2, 5])):
        at, other = (random.randint(0, len(data)) for _ in "ab")
        piece = random.choice(
            [b"", random.choice(SPLINTERS), data[other : other + random.randint(1, 40)]]
        )
        data = data[:at] + piece + data[at + random.choice([0, 0, 1, 1, 3, 20, len(data)]) :]
    return data


def mutated_workbook(data, random):
    """A change to the archive's own bytes would only break a checksum."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        sheets = [path for path in old.namelist() if "sheets/" in path]
        chosen = random.choice(random.choice([sheets, old.namelist()]))
        for path in old.namelist():
            part = old.read(path)
            new.writestr(path, mutated(part, random) if path == chosen else part)
    return stream.getvalue()


def survive(data, name, seen):
    """Put the bytes through everything that takes a file; only ptgl's own errors may come out.

    `seen` has the graphs that have been queried and exported. A changed comment gives no new one.
    """

    def attempt(action, *arguments, **options):
        try:
            return action(*arguments, **options)
        except ptgl.Error as error:
            assert error.diagnostics and str(error).encode()
            assert all(diagnostic.to_json()["code"] for diagnostic in error.diagnostics)

    if name.endswith(".ptg"):
        text = data.decode(errors="replace")
        attempt(format_source, Source(name, text))
        assert "".join(word for *_, word in PtgLexer().get_tokens_unprocessed(text)) == text
        complete(text, [])
    if graph := attempt(from_bytes, data, name, {}):
        assert all(str(diagnostic).encode() for diagnostic in graph.diagnostics)
        if graph in seen:
            return
        seen.add(graph)
        for query in program_of(graph).model.queries or ["size()", "mincut()"]:
            if (result := attempt(graph.query, query, timeout=1)) is not None:
                assert str(result).encode() and attempt(result.to_json) != {}
        for format in FORMATS.values():
            if output := attempt(export, program_of(graph), format, (1, 1), 200, Monitor()):
                attempt(b"".join, output[1])


@pytest.fixture
def low_limits(monkeypatch):
    """A mutated digit can ask for minutes of honest work."""
    names = "FOLD_CLASSES FOLD_EDGES LOOP_STEPS SHEET_CELLS TEMPLATE_EDGES TEMPLATE_NODES"
    for name in names.split():
        monkeypatch.setattr(limits, name, 3000)


@cache
def content(path):
    return path.read_bytes()


@pytest.mark.usefixtures("low_limits")
@pytest.mark.parametrize(
    "paths", [EXAMPLES, *([path] for path in READERS + STORED)], ids=lambda p: p[0].name
)
@pytest.mark.filterwarnings("ignore:in this fabric only switches")
def test_mutated_files(paths):
    seen = set()

    @given(st.sampled_from(paths), randoms)
    def check(path, random):
        mutate = mutated_workbook if path.suffix == ".xlsx" else mutated
        survive(mutate(content(path), random), random.choice([str(path)] * 4 + ["unnamed"]), seen)

    check()


def small_files():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))


def test_a_full_disk_leaves_the_old_file(tmp_path):
    (tmp_path / "out.csv").write_text("old")
    done = command("compile", DATACENTER, "-o", "out.csv", cwd=tmp_path, preexec_fn=small_files)
    assert done.returncode == 1 and done.stderr.startswith("out.csv: error[io]: cannot write")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "old")]


@pytest.mark.parametrize("name", ["run", "compile"])
def test_a_full_standard_output(tmp_path, name):
    with (tmp_path / "out").open("wb") as output:
        output.write(bytes(1000))
        output.flush()
        options = {"stdout": output, "stderr": subprocess.PIPE, "env": ENVIRONMENT}
        done = subprocess.run([*COMMAND, name, DATACENTER], preexec_fn=small_files, **options)
    assert done.returncode == 1 and done.stderr.startswith(b"ptgl: error[io]: cannot write")
    assert done.stderr.count(b"\n") == 1


def test_an_unwritable_output(tmp_path):
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "file").write_text("old")
    for target in ("folder.csv", "file/below.csv"):
        done = command("compile", DATACENTER, "-o", target, cwd=tmp_path)
        assert done.returncode == 1 and done.stderr.startswith(f"{target}: error[io]")
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["file", "folder.csv"]


def test_a_replaced_file_keeps_its_mode_and_its_link(tmp_path):
    (tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real.csv")
    assert command("compile", DATACENTER, "-o", tmp_path / "link.csv").returncode == 0
    status = (tmp_path / "real.csv").stat()
    assert (
        (tmp_path / "link.csv").is_symlink() and status.st_size and status.st_mode & 0o777 == 0o600
    )


def test_a_closed_pipe_is_no_error():
    arguments = [*COMMAND, "compile", DATACENTER, "-D", "racks=10^7"]
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=ENVIRONMENT
    ) as process:
        assert process.stdout.readline() == b"core\tstorage\t8000\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_two_outputs_are_written_together(tmp_path):
    (tmp_path / "old.ptg").write_text("old")
    arguments = ["discover", "-", "-o", "old.ptg", "--mapping", "missing/m.csv"]
    assert command(*arguments, input="a b\n", cwd=tmp_path).returncode == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
