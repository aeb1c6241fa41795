"""How a file of annotations is to be read: what `annotations import` and `score` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal

import typer

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import MEANINGS, AmbiguityError, meanings_from

Times = Annotated[
    Literal["elapsed", "clock"] | None,
    typer.Option(help="Whether 01:02:03 is time since the start, or the time of day."),
]
Decimal = Annotated[
    Literal["point", "comma"] | None, typer.Option(help="The decimal mark, if 1,234 is unclear.")
]
Labels = Annotated[
    list[str] | None,
    typer.Option(
        "--label",
        metavar="TEXT=MEANING",
        help=f"What a label means: {', '.join(MEANINGS)}. * is every unknown label. Repeatable.",
    ),
]


def meanings_typed(labels: list[str] | None) -> dict[str, str]:
    pairs = [each.rpartition("=") for each in labels or ()]
    if not all(text.strip() for text, _, _ in pairs):
        raise typer.BadParameter("A label is written TEXT=MEANING.", param_hint="--label")
    try:
        return meanings_from((text, meaning) for text, _, meaning in pairs)
    except AnnotationError as error:
        raise typer.BadParameter(str(error), param_hint="--label") from error


@contextmanager
def options_named() -> Iterator[None]:
    """Where the window would ask a question, say which option answers it."""
    try:
        yield
    except AmbiguityError as error:
        flag = f"--{error.option.replace('_', '-')}"
        options = " or ".join(f"{flag} {value}" for value in error.choices)
        raise AnnotationError(f"{error.question.rstrip('.')}; choose {options}.") from error
