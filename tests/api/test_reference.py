"""The docstrings are whole and true, and the reference page is made of them."""

import doctest
import inspect
import os

import pytest

import ptgl
from ptgl.api.methods.queries import SearchOptions
from ptgl.queries.table import QUERIES
from tests.api import reference
from tests.support import ROOT

MEMBERS = reference.members()
DOCUMENTED = {**reference.functions(), **MEMBERS, **reference.classes()}


def test_the_page_is_current():
    path = ROOT / "docs" / "reference.md"
    if os.environ.get("PTGL_UPDATE_MANUAL"):
        path.write_text(reference.page(), "utf-8")
    assert path.read_text("utf-8") == reference.page()


@pytest.mark.parametrize("name", MEMBERS)
def test_a_member_of_graph_has_its_arguments_result_errors_and_an_example(name):
    member, sections = MEMBERS[name], reference.sections(MEMBERS[name])
    assert ">>>" in sections["Example"]
    if isinstance(member, property):
        assert "Returns" in sections
        return
    signature = inspect.signature(member)
    names = signature.parameters.keys() - {"self"}
    if "options" in names:
        names = names - {"options"} | SearchOptions.__annotations__.keys()
    assert reference.entries(sections.get("Args", "")).keys() == names
    assert ("Returns" in sections) == (signature.return_annotation != "None")
    assert reference.entries(sections["Raises"])


@pytest.mark.parametrize("name", [n for n, item in DOCUMENTED.items() if ">>>" in item.__doc__])
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(DOCUMENTED[name])
    test = doctest.DocTestParser().get_doctest(text, {"ptgl": ptgl}, name, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", QUERIES)
def test_a_query_and_its_method_have_one_description(name):
    kind = QUERIES[name]
    assert MEMBERS[name].__doc__.startswith(kind.description)
    assert kind.description.startswith(kind.summary) and ">>>" not in kind.description
    described = reference.entries(reference.sections(kind).get("Args", ""))
    assert list(described) == [argument.name for argument in kind.arguments]
