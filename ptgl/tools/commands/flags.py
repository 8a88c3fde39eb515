"""What the subcommands share: the layout of their help, and common flags."""

from __future__ import annotations

import re
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from typing import TYPE_CHECKING, TypeAlias

from ptgl.diagnostics import Error
from ptgl.exact import parse_decimal

if TYPE_CHECKING:
    from argparse import _SubParsersAction

Commands: TypeAlias = "_SubParsersAction[ArgumentParser]"


def add_command(
    commands: Commands, name: str, summary: str, *usages: str, more: str = ""
) -> ArgumentParser:
    """`usages` are examples of its arguments, and `more` is a text to show before them."""
    return commands.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog=more + examples(*(f"{name} {usage}".strip() for usage in usages)),
        formatter_class=RawDescriptionHelpFormatter,
    )


def add_timeout(parser: ArgumentParser, what: str = "loading, and for each query") -> None:
    parser.add_argument("--timeout", type=_seconds, metavar="SECONDS", help=f"the time for {what}")


def add_limit(parser: ArgumentParser, what: str = "the work") -> None:
    help = f"raise the limit on {what} to N; an error says when that would help"
    parser.add_argument("--limit", type=positive_number, metavar="N", help=help)


def add_queries(parser: ArgumentParser, instead_of: str = "the file's queries") -> None:
    help = f"ask this instead of {instead_of}; may be repeated"
    parser.add_argument("-q", "--query", action="append", help=help)


def examples(*lines: str) -> str:
    return "examples:\n" + "\n".join(f"  ptgl {line}" for line in lines)


def listing(title: str, entries: dict[str, str]) -> str:
    return f"{title}:\n" + "".join(f"  {name:<18}{text}\n" for name, text in entries.items()) + "\n"


def positive_number(text: str) -> int:
    """A whole number from 1, which may be written `5_000`, `5e3` or `10^6`."""
    try:
        value = parse_decimal(re.sub(r"^10\^", "1e", text).replace("_", ""))
    except Error:
        value = None
    if not isinstance(value, int) or value < 1:
        raise ArgumentTypeError(f"expected a whole number from 1, not {text!r}")
    return value


def whole_number(text: str) -> int:
    return 0 if text == "0" else positive_number(text)


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+(e-?[0-9]+)?", text):
        raise ArgumentTypeError(f"expected a number of seconds, not {text!r}")
    return float(text)
