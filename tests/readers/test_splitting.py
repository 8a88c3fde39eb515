"""Splitting many lines in one call gives the rows that reading them one by one does."""

from itertools import chain
from random import Random

import pytest

import ptgl
from ptgl.diagnostics import Source
from ptgl.readers.listing import Listing
from ptgl.readers.options import ReadOptions
from ptgl.readers.tables import splitting

PLAIN = ["a", "b1", "2.5", "é", "x-y"]
ODD = [
    "",
    " ",
    " p ",
    "q r",
    '"s"',
    '"t\nu"',
    '"',
    "#",
    "% c",
    "---",
    "=-=",
    "```",
    "{'k': 1}",
    "\xa0",
]
ODD += ["\r", "\x0c", "\x85", "\t", ",", "h[0,1]"]


def table(random, delimiter):
    width, end = random.randint(1, 4), random.choice(["\n", "\n", "\r\n", "\r"])
    odds = random.choice([0, 0.02, 0.2])
    rows = []
    for _ in range(random.randint(1, 20)):
        count = random.randint(0, 5) if random.random() < odds else width
        cells = (random.choice(ODD if random.random() < odds else PLAIN) for _ in range(count))
        rows.append(delimiter.join(cells))
    return end.join(rows) + random.choice([end, ""])


def outcome(text, delimiter):
    listing, comments = Listing(Source("file", text), "edges", ReadOptions()), []
    try:
        runs = list(splitting.read_runs(text, delimiter, listing, comments))
    except ptgl.Error as error:
        return str(error), 0
    return (list(chain.from_iterable(runs)), comments), sum(len(run.lines) > 1 for run in runs)


@pytest.mark.parametrize("delimiter", " \t,;|")
def test_plain_stretches_are_read_as_single_lines_are(delimiter, monkeypatch):
    random, at_once = Random(delimiter), 0
    for _ in range(600):
        text = table(random, delimiter)
        monkeypatch.setattr(splitting, "_STRETCH", random.choice([1, 10, 40, 1000]))
        found, runs = outcome(text, delimiter)
        at_once += runs
        with monkeypatch.context() as patch:
            patch.setattr(splitting, "_plain_run", lambda *_: None)
            assert outcome(text, delimiter) == (found, 0), text
    assert at_once > 200
