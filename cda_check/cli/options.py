"""The options that the commands share, made from their declarations."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import click

from cda_check.model import Option, Settings, flag, options_of, rules
from cda_check.version import __version__

F = TypeVar("F", bound=Callable[..., Any])

_DECLARED = options_of(Settings) | rules.OPTIONS
SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
PATH = click.Path(readable=False)  # for the shell's completion. Our own messages say what is wrong with a path


def version(command: F) -> F:
    return click.version_option(__version__, message="%(prog)s %(version)s")(command)


def valued(name: str, metavar: str | None, help: str, kind: Any = PATH, default: Any = None) -> Callable[[F], F]:
    """Returns an option that takes one value, a path unless `kind` says otherwise. Its help ends with its default."""
    text = help if default is None else f"{help} [default: {default}]"
    return click.option(name, type=kind, metavar=metavar, default=default, help=text)


def layout(command: F) -> F:
    text = "Write logs as a table with a header, or in the format of Garg and Sarswat's paper."
    return valued("--layout", None, text, click.Choice(["table", "paper"]), "table")(command)


def some(*names: str, shows_defaults: bool = True) -> Callable[[F], F]:
    """Returns a decorator that adds these options. One that is not given is None, so a profile's choice can stand."""

    def add(command: F) -> F:
        for name in reversed(names):
            is_plain = shows_defaults or not _DECLARED[name].choices
            command = _as_click(name, _DECLARED[name] if is_plain else replace(_DECLARED[name], default=None))(command)
        return command

    return add


def shared(command: F) -> F:
    """Adds every option of the settings and the rules to a command."""
    return some(*_DECLARED)(command)


def _as_click(name: str, declared: Option) -> Callable[[F], F]:
    if name in rules.SWITCHES:
        return click.option(f"{flag(name)}/{flag('no_' + name)}", default=None, help=declared.help)
    if declared.default is False:
        return click.option(flag(name), is_flag=True, help=declared.help)
    if declared.each:
        callback = {"FIELD=NAME": _pairs, "SYMBOL=PRICE": _prices}.get(declared.metavar or "")
        text = f"{declared.help} Repeatable."
        return click.option(declared.each, name, multiple=True, callback=callback, metavar=declared.metavar, help=text)
    kind = click.Choice(declared.choices) if declared.choices else PATH if "FILE" in (declared.metavar or "") else None
    return click.option(
        flag(name),
        type=kind if declared.least is None else click.IntRange(declared.least),
        metavar=declared.metavar,
        help=declared.help + ("" if declared.default is None else f" [default: {declared.default}]"),
    )


def _pairs(context: click.Context, parameter: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter("expected FIELD=NAME, such as quantity=Volume")
    return {field: name for field, _, name in (pair.partition("=") for pair in pairs)}


def _prices(context: click.Context, parameter: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    return {symbol: price for symbol, _, price in (pair.rpartition("=") for pair in pairs)}
