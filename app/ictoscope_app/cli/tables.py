"""Tables on standard output, and the option that prints JSON in their place."""

from collections.abc import Iterable, Sequence
from typing import Annotated

import typer

from ictoscope_app.cli.console import printable

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")]


def aligned(rows: Iterable[Sequence[str]]) -> str:
    """The first column to the left, and the others to the right."""
    shown = [list(map(printable, row)) for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*shown, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in shown
    )
