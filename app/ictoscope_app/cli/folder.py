"""`ictoscope folder`: annotating a folder of recordings, alone or as a team."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.team.folder import (
    Finder,
    Standing,
    compared,
    in_reading_order,
    shown_name,
    with_stays,
)
from ictoscope.exchange.team.label_set import write_label_set
from ictoscope.exchange.team.marks_file import SUFFIX, MarksFile
from ictoscope.exchange.team.merging import NamesakeError, merge_marks
from ictoscope.review.workspace import Workspace
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn
from ictoscope_app.cli.folder_tables import (
    agreement_json,
    agreement_table,
    progress_json,
    progress_table,
)
from ictoscope_app.cli.tables import AsJson
from ictoscope_app.cli.workspace_access import tell_notices

app = typer.Typer(help="Follow, compare, merge and export the raters' work on a folder.")

Folder = Annotated[Path, typer.Argument(help="Recordings, at any depth.")]
Found = TypeVar("Found")


@app.command()
def progress(folder: Folder, wants_json: AsJson = False) -> None:
    """List how far each rater is with each recording."""
    batch = Batch()
    with _workspace() as workspace:
        finder = Finder(workspace)
        found = _for_each(batch, folder, lambda path: Standing.of(workspace, finder.key(path)))
    print((progress_json if wants_json else progress_table)(_named(found, folder)))
    batch.finish()


@app.command()
def agreement(folder: Folder, wants_json: AsJson = False) -> None:
    """Give each pair of raters' agreement, pooled and by recording, and list what is unsettled."""
    batch = Batch()
    with _workspace() as workspace:
        finder = Finder(workspace)
        looked_at = _for_each(batch, folder, lambda path: compared(finder, path))
        joined = with_stays(finder, looked_at, {p: each for p, each in looked_at.items() if each})
    found = _named(joined, folder)
    if not any(each.pairs for each in found.values()):
        warn(f"No recording in {folder} has been read by two raters.")
    if wants_json or found:
        print((agreement_json if wants_json else agreement_table)(found))
    batch.finish()


@app.command()
def share(
    folder: Folder,
    out: Annotated[Path, typer.Option(metavar="FILE", help=f"Ends in {SUFFIX}.")],
    rater: Annotated[str | None, typer.Option(metavar="NAME", help="Only this rater's.")] = None,
) -> None:
    """Write the raters' marks and finishes to one file, for another machine to merge."""
    if out.suffix.lower() != SUFFIX:
        raise typer.BadParameter(f"The name must end in {SUFFIX}.", param_hint="--out")
    batch = Batch()
    with _workspace() as workspace:
        keys = _for_each(batch, folder, Finder(workspace).key)
        file = MarksFile.gathered(workspace, filter(None, keys.values()), rater)
    file.save(out)
    print(printable(f"{out}: {file.contents}"))
    batch.finish()


@app.command()
def merge(
    folder: Folder,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="From `folder share`.")],
    names: Annotated[
        list[str] | None,
        typer.Option(
            "--name", metavar="THERE=HERE", help="What a rater is called here. Repeatable."
        ),
    ] = None,
) -> None:
    """Merge other machines' marks. Nothing is lost, and merging again changes nothing."""
    pairs = [each.partition("=") for each in names or ()]
    called = {there.strip(): " ".join(here.split()) for there, _, here in pairs}
    if not all(called.values()):
        raise typer.BadParameter("A name is written THERE=HERE.", param_hint="--name")
    if called and files[1:]:  # two files may hold two people of that name
        raise typer.BadParameter("Merge one file at a time with it.", param_hint="--name")
    batch = Batch()
    paths = _recordings(batch, folder)
    with _workspace() as workspace:
        for path in files:
            with batch.attempt(), progress_bar(path.name) as step:
                file = MarksFile.load(path)
                if strangers := sorted(called.keys() - file.identities.keys()):
                    raise IctoscopeError(f"{path.name} has no rater named {strangers[0]}.")
                try:
                    outcome = merge_marks(workspace, file, paths, names=called, progress=step)
                except NamesakeError as error:
                    raise IctoscopeError(
                        f"{path.name} was not merged. {error} If they are one person, add"
                        f' --name "{error.name}={error.name}"; or else'
                        f' --name "{error.name}={error.proposal}".'
                    ) from error
                for warning in outcome.warnings:
                    warn(warning)
                print(printable(f"{path.name}: {outcome.summary}"))
    batch.finish()


@app.command()
def export(
    folder: Folder,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    labels_only: Annotated[bool, typer.Option("--labels-only", help="Leave out the EEG.")] = False,
) -> None:
    """Write the finished and settled recordings as a set for `train` and `evaluate`."""
    batch = Batch()
    paths = _recordings(batch, folder)
    with _workspace() as workspace, progress_bar("Exporting") as step:
        done = write_label_set(
            workspace, folder.absolute(), paths, out, with_eeg=not labels_only, progress=step
        )
    for warning in done.warnings:
        warn(warning)
    for failure in done.failures:
        batch.fail(failure)
    if not done.seizures:
        raise IctoscopeError(f"No recording in {folder} is ready, so nothing was written.")
    print(printable(f"{out}: {done.summary}"))
    batch.finish()


def _workspace() -> Workspace:
    tell_notices(workspace := Workspace())
    return workspace


def _recordings(batch: Batch, folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise IctoscopeError(f"{folder} is not a folder.")
    return in_reading_order(each.path.absolute() for each in batch.inputs([folder]))


def _for_each(batch: Batch, folder: Path, look: Callable[[Path], Found]) -> dict[Path, Found]:
    found = {}
    for path in _recordings(batch, folder):
        with batch.attempt():
            found[path] = look(path)
    return found


def _named(found: dict[Path, Found], folder: Path) -> dict[str, Found]:
    return {shown_name(path, folder.absolute()): each for path, each in found.items()}
