"""The REPL's prompt: highlighting, completion, history and entries of several lines."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style

from ptgl import __version__
from ptgl.api.graph import program_of
from ptgl.api.loading.imports import Folder
from ptgl.api.loading.pipeline import read_module
from ptgl.diagnostics import Source
from ptgl.tools.console.terminal import wants_colour
from ptgl.tools.editing.completion import complete_at
from ptgl.tools.editing.expectations import Suggestion
from ptgl.tools.editing.imports import scopes_of
from ptgl.tools.editing.scopes import Symbol
from ptgl.tools.lexer import PtgLexer
from ptgl.tools.repl.entries import is_complete
from ptgl.tools.repl.help import COMMANDS, topics
from ptgl.tools.repl.workspace import Workspace

# The terminal's own colours suit both dark and light backgrounds.
_STYLE = {
    "pygments.keyword": "ansimagenta bold",
    "pygments.name.function": "ansiblue bold",
    "pygments.name.variable": "ansicyan",
    "pygments.literal.number": "ansiyellow",
    "pygments.literal.string": "ansigreen",
    "pygments.comment": "ansibrightblack",
}


def typed_entries(workspace: Workspace) -> Iterator[str]:
    prompt: PromptSession[str] = PromptSession(
        "ptgl> ",
        multiline=True,
        prompt_continuation="  ... ",
        lexer=PygmentsLexer(PtgLexer) if wants_colour(sys.stdout) else None,
        style=Style.from_dict(_STYLE),
        include_default_pygments_style=False,
        completer=_Completer(workspace),
        complete_while_typing=False,
        history=_history(),
        key_bindings=_keys(),
    )
    print(f"ptgl {__version__}. Tab completes, :help helps, and Ctrl-D leaves.")
    while True:
        try:
            yield prompt.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter")
    def _enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        line = buffer.document.current_line_before_cursor
        if line.lstrip().startswith(">") and line.startswith("  "):  # Also `> else <`.
            buffer.delete_before_cursor(len(line))
            buffer.insert_text(line[2:])
        if is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=True)
            if line.rstrip().endswith("<"):
                buffer.insert_text("  ")

    @keys.add("c-c")
    def _abandon(event: KeyPressEvent) -> None:
        event.current_buffer.append_to_history()  # The up arrow brings it back.
        event.app.exit(exception=KeyboardInterrupt)

    return keys


def _history() -> History:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "ptgl")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "history").touch(0o600)
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(folder / "history")


class _Completer(Completer):
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterable[Completion]:
        before = document.text_before_cursor
        command, space, word = before.partition(" ")
        if command in (":load", ":save", ":draw") and space:
            return PathCompleter(expanduser=True).get_completions(Document(word), event)
        if command == ":help" and space:
            options = [Suggestion(name, "") for name in topics(self.workspace) if name[0] != "_"]
        elif command.startswith(":"):
            word = before
            options = [Suggestion(f":{name}", "", does) for name, (_, does) in COMMANDS.items()]
        else:
            word, options = self._complete(document.text, document.cursor_position)
        return (
            Completion(text, -len(word), display_meta=detail or kind)
            for text, kind, detail in options
            if text.startswith((word, f'"{word}'))
        )

    def _complete(self, entry: str, cursor: int) -> tuple[str, list[Suggestion]]:
        """An entry is completed as the end of the program's text."""
        workspace = self.workspace
        before = f"{workspace.text}\n" if workspace.has_text else ""
        source = Source("", before + entry)
        module, _ = read_module(source, Folder(source, workspace.base), in_runs=False)
        model, more = program_of(workspace.graph).model, []
        if not workspace.has_text or "read" in before:  # No text declares a file's nodes.
            more += [Symbol("node", name) for name in model.written.node_ids]
        if not workspace.has_text:
            more += [Symbol("parameter", name) for name in model.parameters]
            more += [Symbol("index", index.name) for index in model.written.indices if index.name]
            more += [Symbol("pattern", name) for name in model.patterns]
        return complete_at(
            module.tree, len(before) + cursor, scopes_of(module), more, at_prompt=True
        )
