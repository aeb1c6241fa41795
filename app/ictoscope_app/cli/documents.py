"""What `report` and `summarize` share: their options, and their last word."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.review.annotation import Status
from ictoscope.review.facts import Facts
from ictoscope.wording import counted
from ictoscope_app.cli.console import printable, warn

if TYPE_CHECKING:
    from ictoscope_app.report.options import Options

_SUFFIXES = (".pdf", ".html", ".htm", ".csv")

Out = Annotated[Path, typer.Option(metavar="FILE", help="Ends in .pdf, .html or .csv.")]
Anonymize = Annotated[
    bool, typer.Option("--anonymize", help="Leave out names, codes, dates and file names.")
]
Paper = Annotated[
    Literal["A4", "Letter"] | None,
    typer.Option(case_sensitive=False, help="By default, the one last chosen in the window."),
]
Rater = Annotated[str, typer.Option(metavar="NAME", help="Who signs it.")]
Institution = Annotated[str | None, typer.Option(metavar="NAME", help="For the letterhead.")]
Logo = Annotated[Path | None, typer.Option(metavar="FILE", help="A picture for the letterhead.")]
ModelName = Annotated[
    str | None,
    typer.Option(metavar="NAME_OR_FILE", help="By default the patient's own, or the general one."),
]


def check_suffix(out: Path) -> None:
    if out.suffix.lower() not in _SUFFIXES:
        raise typer.BadParameter("The name must end in .pdf, .html or .csv.", param_hint="--out")


def chosen_options(
    rater: str, paper: str | None, institution: str | None, logo: Path | None, anonymous: bool
) -> "Options":
    """It starts Qt, which only what is drawn has to wait for."""
    try:
        from ictoscope_app.report.devices import start_qt
    except ImportError as error:
        raise IctoscopeError(f"Qt, which draws the report, cannot start: {error}.") from error
    from ictoscope_app.report.letterhead import Letterhead, read_logo
    from ictoscope_app.report.options import Options

    start_qt()
    usual = Letterhead.remembered()
    letterhead = Letterhead(
        usual.institution if institution is None else institution,
        read_logo(logo) if logo else usual.logo,
        paper or usual.paper,
    )
    return Options(letterhead, rater, anonymous)


def tell(out: Path, recordings: Sequence[Facts]) -> None:
    for facts in recordings:
        for warning in filter(None, [*facts.warnings, facts.findings.refusal]):
            warn(f"{facts.recording.name}: {warning}")
    seizures = counted(sum(len(facts.seizures) for facts in recordings), "confirmed seizure")
    unreviewed = sum(len(facts.candidates[Status.CANDIDATE]) for facts in recordings)
    print(printable(f"{out}: {seizures}, {counted(unreviewed, 'candidate')} not yet reviewed"))
