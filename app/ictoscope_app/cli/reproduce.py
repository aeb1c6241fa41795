"""`ictoscope reproduce`."""

import json
import sys
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies import STUDIES, rerun
from ictoscope.evaluation.studies.study import Finding
from ictoscope.wording import listed
from ictoscope_app.cli.console import printable, progress_bar
from ictoscope_app.cli.tables import AsJson, aligned


def reproduce(
    detector: Annotated[
        str, typer.Argument(metavar="DETECTOR", help=f"One of {listed(list(STUDIES))}.")
    ],
    data: Annotated[
        Path, typer.Option(metavar="DIR", help="The data set's folder, or one that holds it.")
    ],
    wants_json: AsJson = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Save the plots here, and a model trained on Bonn."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Run the slow analyses too.")] = False,
) -> None:
    """Rerun a detector's published study, and print published and measured figures."""
    if detector not in STUDIES:
        raise typer.BadParameter(f"Only {listed(list(STUDIES))} have a published study.")
    if out and out.exists() and not out.is_dir():
        raise IctoscopeError(f"{out} is a file, and the plots need a folder.")
    with progress_bar(f"Reproducing {detector}") as progress:
        study = rerun(detector, data, full=full, progress=progress)
    if wants_json:
        print(json.dumps([asdict(finding) for finding in study.findings], indent=2))
    else:
        print(_table(study.findings), end="\n\n")
    remarks = sys.stderr if wants_json else sys.stdout
    for note in study.notes:
        print(textwrap.fill(printable(note), 100, subsequent_indent="  "), file=remarks)
    for path in study.save(out) if out else ():
        print(printable(f"Saved {path}"), file=remarks)


def _table(findings: list[Finding]) -> str:
    rows = [("measure", "published", "measured")]
    for each in findings:
        published = "-" if each.published is None else f"{each.published:g}"
        rows.append((each.measure, published, f"{each.measured:g}"))
    return aligned(rows)
