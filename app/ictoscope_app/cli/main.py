"""The `ictoscope` command."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ictoscope.errors import IctoscopeError
from ictoscope_app.cli import (
    annotations,
    demo,
    detect,
    evaluate,
    info,
    reproduce,
    score,
    train,
    view,
)
from ictoscope_app.cli.console import complain

app = typer.Typer(
    help="Review EEG with seizure detections. `ictoscope FILE` opens a recording in the window.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    view.view,
    demo.demo,
    info.info,
    detect.detect,
    train.train,
    score.score,
    evaluate.evaluate,
    reproduce.reproduce,
):
    app.command()(command)
app.add_typer(annotations.app, name="annotations")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"Ictoscope {version('ictoscope')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or view.names_a_file(arguments[0]):
        arguments = ["view", *arguments]
    try:
        app(arguments, prog_name="ictoscope")
    except IctoscopeError as error:
        complain(error)
        sys.exit(1)
