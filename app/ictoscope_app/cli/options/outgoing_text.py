"""Showing the text that an anonymised file holds, since scrubbing can never be complete."""

import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from ictoscope.exchange.anonymizing import CAUTION
from ictoscope_app.cli.console import printable, warn

Preview = Annotated[
    bool,
    typer.Option("--preview", help="With --anonymize, print the text that would go out, and stop."),
]

_MOST_LINES = 40


def check_preview(*, preview: bool, anonymize: bool) -> None:
    if preview and not anonymize:
        raise typer.BadParameter("It needs --anonymize.", param_hint="--preview")


def print_preview(texts: Sequence[str]) -> None:
    warn(CAUTION if texts else "No free text would go out.")
    for text in texts:
        print(printable(text))


def tell_what_went_out(texts: Sequence[str]) -> None:
    if not texts:
        return
    warn(f"{CAUTION} This went out:")
    lines = list(texts[:_MOST_LINES])
    if more := len(texts) - len(lines):
        lines.append(f"and {more:,} more; --preview prints them all.")
    for line in lines:
        print(printable(f"  {line}"), file=sys.stderr)
