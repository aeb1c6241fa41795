"""`ictoscope demo`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.detectors.model import load_model
from ictoscope.errors import IctoscopeError
from ictoscope.exchange.szcore import events_path
from ictoscope_app.cli.console import printable
from ictoscope_app.cli.detect import detect_file
from ictoscope_app.cli.report import report
from ictoscope_app.cli.view import has_display
from ictoscope_app.demo_file import demo_in


def demo(
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write files here, and open no window.")
    ] = None,
) -> None:
    """Open a synthetic recording with two seizures, or write it with its detections and report."""
    if out is None and has_display():
        from ictoscope_app.launch import run_window

        raise typer.Exit(run_window(None, demo=True))
    if out is None:
        out = Path("ictoscope-demo")
        print(f"There is no display, so the demo is written to {out}.", file=sys.stderr)
    recording = demo_in(out)
    print(printable(f"{recording}: a synthetic recording"))
    detect_file(recording, events_path(recording), load_model())
    target = recording.with_name(f"{recording.stem}_report.pdf")
    if target.exists() and not _is_demo_report(target):
        raise IctoscopeError(f"{target} is not the demo's, so it is kept; choose another folder.")
    report(recording=recording, out=target, overwrite=True)


def _is_demo_report(path: Path) -> bool:
    """Whether Ictoscope wrote it, going by the head of the file."""
    try:
        with path.open("rb") as stream:
            return b'CreatorTool="Ictoscope' in stream.read(4096)
    except OSError:
        return False
