"""`ictoscope folder`: annotating a folder of recordings, alone or as a team."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.team.folder import (
    FIGURES,
    Comparison,
    Finder,
    Pair,
    Standing,
    compared,
    figures,
    in_reading_order,
    pooled,
    shown_name,
    with_stays,
)
from ictoscope.exchange.team.label_set import write_label_set
from ictoscope.exchange.team.marks_file import SUFFIX, MarksFile
from ictoscope.exchange.team.merging import NamesakeError, merge_marks
from ictoscope.review.agreement import Agreement
from ictoscope.review.workspace import Workspace
from ictoscope.wording import counted, elapsed
from ictoscope_app.cli.console import Batch, printable, progress_bar, warn
from ictoscope_app.cli.score import AsJson, aligned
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
    if wants_json:
        print(json.dumps([{"file": name, **_progress(each)} for name, each in found.items()]))
    else:
        raters = sorted({rater for each in found.values() for rater in each.stages})
        rows = [["Recording", *raters, "To settle"]]
        for name, each in found.items():
            stages = (each.stages[r].words() if r in each.stages else "–" for r in raters)
            rows.append([name, *stages, str(each.unsettled or "")])
        totals = (sum(each.is_finished(rater) for each in found.values()) for rater in raters)
        rows.append(["Finished", *(f"{total} of {len(found)}" for total in totals), ""])
        print(_table(rows))
    batch.finish()


@app.command()
def agreement(folder: Folder, wants_json: AsJson = False) -> None:
    """Give each pair of raters' agreement, pooled and by recording, and list what is unsettled."""
    batch = Batch()
    with _workspace() as workspace:
        finder = Finder(workspace)
        looked_at = _for_each(batch, folder, lambda path: compared(finder, path))
        files = {folder.absolute() / name: each for name, each in looked_at.items()}
        joined = with_stays(finder, files, {path: each for path, each in files.items() if each})
    found = {shown_name(path, folder.absolute()): each for path, each in joined.items()}
    overall = pooled(list(found.values()))
    if not overall:
        warn(f"No recording in {folder} has been read by two raters.")
    if wants_json:
        each_one = [{"file": name, **_comparison(each)} for name, each in found.items()]
        print(json.dumps({"pooled": _pairs(overall), "recordings": each_one}))
    elif found:
        rows = [["Raters", *FIGURES]]
        for pair, whole in overall.items():
            rows.append([" and ".join(pair), *figures(whole)])
            rows += [
                [f"  {n}", *figures(c.pairs[pair])] for n, c in found.items() if pair in c.pairs
            ]
        unsettled = [
            f"  {name}  {elapsed(each.span.start_s)}  {each.reason} ({', '.join(each.raters)})"
            for name, comparison in found.items()
            for each in comparison.unsettled
        ]
        heading = f"{counted(len(unsettled), 'disagreement')} to settle"
        print(_table(rows), "", heading, *map(printable, unsettled), sep="\n")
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


def _for_each(batch: Batch, folder: Path, look: Callable[[Path], Found]) -> dict[str, Found]:
    found = {}
    for path in _recordings(batch, folder):
        with batch.attempt():
            found[shown_name(path, folder.absolute())] = look(path)
    return found


def _table(rows: list[list[str]]) -> str:
    return aligned([list(map(printable, row)) for row in rows])


def _progress(standing: Standing) -> dict[str, Any]:
    raters = {
        rater: {"finished": each.finished, "seen": each.seen_share, "seizures": each.seizures}
        for rater, each in standing.stages.items()
    }
    return {"raters": raters, "unsettled": standing.unsettled}


def _pairs(pairs: dict[Pair, Agreement]) -> list[dict[str, Any]]:
    names = (
        "kappa",
        "f1",
        "matched",
        "only_first",
        "only_second",
        "onset_differences_s",
        "seconds",
    )
    return [
        {"raters": pair, **{name: getattr(each, name) for name in names}}
        for pair, each in pairs.items()
    ]


def _comparison(found: Comparison) -> dict[str, Any]:
    unsettled = [
        {"start_s": d.span.start_s, "end_s": d.span.end_s, "reason": d.reason, "raters": d.raters}
        for d in found.unsettled
    ]
    return {"pairs": _pairs(found.pairs), "unsettled": unsettled}
