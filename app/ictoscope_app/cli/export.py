"""`ictoscope export`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.exchange.bids import write_bids
from ictoscope.exchange.clips import MARGIN_S, Sharing, range_of
from ictoscope.recording.clock import moment_text
from ictoscope.recording.formats.edf.writer import SAMPLE_BYTES
from ictoscope.span import Span
from ictoscope.wording import counted, duration
from ictoscope_app.cli.console import printable, progress_bar, warn
from ictoscope_app.cli.options.joining import Join, open_given
from ictoscope_app.cli.options.outgoing_text import (
    Preview,
    check_preview,
    print_preview,
    tell_what_went_out,
)
from ictoscope_app.cli.options.overwriting import Overwrite, check_targets
from ictoscope_app.cli.workspace_access import reading_workspace, stored_review


def export(
    recording: Annotated[Path, typer.Argument(metavar="RECORDING", help="The EEG file.")],
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="Ends in .edf or .bdf; a folder with --seizures, --bids."
        ),
    ],
    start: Annotated[
        str, typer.Option(metavar="S", help="Seconds from the beginning, or a time like 14:32:05.")
    ] = "",
    end: Annotated[str, typer.Option(metavar="S", help="Likewise; by default, the end.")] = "",
    seizures: Annotated[
        bool, typer.Option("--seizures", help="A clip of each confirmed seizure.")
    ] = False,
    margin: Annotated[
        float, typer.Option(metavar="S", min=0, help="Seconds before and after each seizure.")
    ] = MARGIN_S,
    form: Annotated[
        Literal["edf", "bdf"] | None,
        typer.Option("--format", help="With --seizures; by default, the one that loses nothing."),
    ] = None,
    bids: Annotated[bool, typer.Option("--bids", help="Add it to a BIDS data set.")] = False,
    szcore: Annotated[
        bool, typer.Option("--szcore", help="As --bids, but so that szcore-evaluation can read it.")
    ] = False,
    subject: Annotated[
        str, typer.Option(metavar="LABEL", help="With --bids; by default, a new number.")
    ] = "",
    anonymize: Annotated[
        bool, typer.Option("--anonymize", help="No names, codes or free text; a shifted date.")
    ] = False,
    keep_text: Annotated[
        bool,
        typer.Option(
            "--keep-text",
            help="With --anonymize, keep notes, scrubbed. That can never be complete: read them.",
        ),
    ] = False,
    preview: Preview = False,
    overwrite: Overwrite = False,
    join: Join = False,
) -> None:
    """Write a recording, a range of it or its seizures as EDF+ or BDF+, with annotations."""
    bids = bids or szcore
    check_preview(preview=preview, anonymize=anonymize)
    if seizures + bids + bool(start or end) > 1:
        raise typer.BadParameter("Choose one of --start and --end, --seizures, or --bids.")
    if not (seizures or bids) and out.suffix.lower() not in SAMPLE_BYTES:
        raise typer.BadParameter("The name must end in .edf or .bdf.", param_hint="--out")
    if (form or margin != MARGIN_S) and not seizures:
        warn("--format and --margin have no effect without --seizures.")
    if subject and not bids:
        warn("--subject has no effect without --bids.")
    opened = open_given(recording, join=join)
    with reading_workspace() as workspace:
        _, review = stored_review(workspace, opened)
    anonymizer = Anonymizer(opened, [review.patient]) if anonymize else None
    sharing = Sharing(opened, review.marks, anonymizer, keep_text)
    if seizures:
        clips = sharing.seizure_clips(out, margin, f".{form}" if form else "")
    else:
        clips = [(out, range_of(opened, start, end))]
    spans = [span for _, span in clips]
    if preview:
        print_preview(sharing.outgoing_text(spans))
        return
    if bids:
        with progress_bar(opened.name) as progress:
            session = write_bids(
                sharing,
                out,
                subject,
                read_whole=review.read_whole,
                szcore=szcore,
                progress=progress,
            )
        for notice in (*opened.warnings, *session.notices):
            warn(notice)
        print(printable(f"{session.folder}: {counted(session.runs, 'run')}"))
    else:
        _write(sharing, clips, out, overwrite=overwrite)
    if anonymize and keep_text:
        tell_what_went_out(sharing.outgoing_text(spans))


def _write(
    sharing: Sharing, clips: Sequence[tuple[Path, Span]], out: Path, *, overwrite: bool
) -> None:
    source = sharing.recording
    check_targets([path for path, _ in clips], [source], overwrite=overwrite)
    with progress_bar(source.name) as progress:
        written = sharing.write(clips, progress)
    notices = (notice for each in written for notice in each.notices)
    for notice in dict.fromkeys([*source.warnings, *notices, *sharing.name_notices(out.stem)]):
        warn(notice)
    for each in written:
        begins = moment_text(source, each.span.start_s)
        print(printable(f"{each.path}: {duration(each.span.duration_s)} from {begins}"))
