"""The `ictoscope` command."""

import signal
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import Annotated

import typer

from ictoscope.errors import IctoscopeError
from ictoscope_app.cli.console import complain
from ictoscope_app.cli.streams import failure_shown, output_delivered, prepare_streams
from ictoscope_app.cli.view import names_a_file
from ictoscope_app.cli.wildcards import expanded

# Each is a module here, with a function of its own name or a Typer `app` of subcommands.
COMMANDS = (
    "view", "demo", "info", "detect", "train", "annotations", "report", "summarize", "export",
    "score", "evaluate", "reproduce", "folder",
)  # fmt: skip


def make_app(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        help="Review EEG with seizure detections. `ictoscope FILE` opens a recording.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for name in names:
        module = import_module(f"ictoscope_app.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name))
    return app


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or names_a_file(arguments[0], COMMANDS):
        arguments = ["view", *arguments]
    prepare_streams()
    # Other commands may be run by a scheduler, where nobody would close a box.
    unseen = sys.__stderr__ is None and (arguments[0] == "view" or arguments == ["demo"])
    with failure_shown() if unseen else nullcontext():
        _run(arguments)


def _run(arguments: list[str]) -> None:
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.default_int_handler)  # Ctrl+Break is as Ctrl+C
    # A command starts sooner for not importing the others.
    app = make_app(arguments[:1] if arguments[0] in COMMANDS else COMMANDS)
    try:
        with output_delivered():
            app(expanded(app, arguments), prog_name="ictoscope")
    except IctoscopeError as error:
        complain(error)
        sys.exit(1)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"Ictoscope {version('ictoscope')}")
        raise typer.Exit


def _options(
    _: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass
