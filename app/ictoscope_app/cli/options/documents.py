"""What `report` and `summarize` share: their options, and their last word."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.reporting.patient_summary import Summary
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.annotation import Status
from ictoscope.wording import counted, listed
from ictoscope_app.cli.console import printable, warn
from ictoscope_app.cli.options.outgoing_text import Preview, check_preview, tell_what_went_out
from ictoscope_app.cli.options.overwriting import Overwrite, check_targets

if TYPE_CHECKING:
    from ictoscope_app.report.options import Options

_SUFFIXES = (".pdf", ".html", ".htm", ".csv")


@dataclass(frozen=True, kw_only=True)
class DocumentOptions:
    """Each field is an option of both commands."""

    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .pdf, .html or .csv.")]
    model: Annotated[
        str | None,
        typer.Option(
            metavar="NAME_OR_FILE", help="By default the patient's own, or the general one."
        ),
    ] = None
    rater: Annotated[str, typer.Option(metavar="NAME", help="Who signs it.")] = ""
    paper: Annotated[
        Literal["A4", "Letter"] | None,
        typer.Option(case_sensitive=False, help="By default, the one last chosen in the window."),
    ] = None
    institution: Annotated[
        str | None, typer.Option(metavar="NAME", help="A name for the letterhead.")
    ] = None
    logo: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A picture for the letterhead.")
    ] = None
    anonymize: Annotated[
        bool,
        typer.Option(
            "--anonymize",
            help="Leave out names, codes, dates and file names. In free text that can never be"
            " complete: read it.",
        ),
    ] = False
    preview: Preview = False
    overwrite: Overwrite = False

    def __post_init__(self) -> None:
        check_preview(preview=self.preview, anonymize=self.anonymize)
        if self.out.suffix.lower() not in _SUFFIXES:
            raise typer.BadParameter(
                "The name must end in .pdf, .html or .csv.", param_hint="--out"
            )

    @property
    def is_table(self) -> bool:
        return self.out.suffix.lower() == ".csv"

    def check_target(self, sources: Sequence[Recording]) -> None:
        if not self.preview:
            check_targets([self.out], sources, overwrite=self.overwrite)

    def for_drawing(self) -> "Options":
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
            usual.institution if self.institution is None else self.institution,
            read_logo(self.logo) if self.logo else usual.logo,
            self.paper or usual.paper,
        )
        return Options(letterhead, self.rater, self.anonymize)


def with_document_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `DocumentOptions` in place of the command's first parameter."""
    shared = inspect.signature(DocumentOptions).parameters
    _, *own = inspect.signature(command).parameters.values()
    parameters = [*own, *shared.values()]

    @wraps(command)
    def run(**given: Any) -> None:
        options = {name: given.pop(name) for name in shared if name in given}
        command(DocumentOptions(**options), **given)

    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def tell(shared: DocumentOptions, summary: Summary, outgoing: Sequence[str]) -> None:
    out, recordings = shared.out, summary.recordings
    for facts in recordings:
        for warning in filter(None, [*facts.warnings, facts.results.refusal, _doubt(facts)]):
            warn(f"{facts.recording.name}: {warning}")
    if shared.anonymize:
        for notice in summary.anonymizer.name_notices(out.stem):
            warn(notice)
        tell_what_went_out(outgoing)
    seizures = counted(sum(len(facts.seizures) for facts in recordings), "confirmed seizure")
    unreviewed = sum(len(facts.candidates[Status.CANDIDATE]) for facts in recordings)
    print(printable(f"{out}: {seizures}, {counted(unreviewed, 'candidate')} not yet reviewed"))


def _doubt(facts: Facts) -> str:
    """Why the count of seizures must not be taken at its word."""
    if misfiled := facts.others.misfiled:
        kinds = listed(list(dict.fromkeys(f"'{mark.kind[:60]}'" for mark in misfiled)))
        return f"Not counted as seizures: {counted(len(misfiled), 'mark')} of the kind {kinds}."
    if facts.seizures or facts.incomplete or facts.seizure_free:
        return ""
    return "Nobody has finished reading it, so it is not known to be free of seizures."
