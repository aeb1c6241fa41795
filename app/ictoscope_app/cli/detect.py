"""`ictoscope detect`."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.analysis.threads import ALL_THREADS
from ictoscope.archive.runners import Finished, on_cluster, on_cores
from ictoscope.archive.task import Method, Outcome, Task, process
from ictoscope.detectors.model import DEFAULT_MODEL, Model, load_model
from ictoscope.errors import IctoscopeError
from ictoscope.exchange.szcore import events_path
from ictoscope.review.patient_hints import by_stay
from ictoscope.wording import counted
from ictoscope_app.cli.console import Batch, complain, printable, progress_bar, warn
from ictoscope_app.cli.detect_totals import totals_table
from ictoscope_app.cli.follow import follow_file
from ictoscope_app.cli.options.joining import Join

_INTERRUPTED = 130


def detect(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Recordings or folders.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the events files.")],
    model: Annotated[
        str, typer.Option(metavar="NAME_OR_FILE", help="A shipped model, or a model file.")
    ] = DEFAULT_MODEL,
    threshold: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="In place of the model's own; lower finds more."),
    ] = None,
    jobs: Annotated[
        int, typer.Option(min=1, metavar="N", help="Analyse this many files at a time.")
    ] = 1,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS", help="Run on this Dask cluster, which sees the same paths."
        ),
    ] = None,
    follow: Annotated[
        bool,
        typer.Option("--follow", help="Read one file as it is written. This is no alarm system."),
    ] = False,
    idle_timeout: Annotated[
        float | None,
        typer.Option(min=0, metavar="S", help="Stop following after this long with no new record."),
    ] = None,
    describe: Annotated[
        bool, typer.Option("--describe", help="Also write each candidate's side and rhythm.")
    ] = False,
    join: Join = False,
) -> None:
    """Find candidate seizures, and write them as SzCORE events files.

    A file that has been done with the same model and threshold, and has not changed, is skipped.
    """
    for wrong, words in (
        (scheduler is not None and not scheduler.strip(), "--scheduler needs an address."),
        (scheduler and jobs > 1, "Give either --jobs or --scheduler."),
        (follow and (scheduler or jobs > 1), "--follow takes neither --jobs nor --scheduler."),
        (follow and (paths[1:] or os.path.isdir(paths[0])), "--follow takes one file."),  # noqa: PTH112
        (follow and join, "--follow takes one file; the window follows a folder."),
        (idle_timeout is not None and not follow, "--idle-timeout needs --follow."),
    ):
        if wrong:
            raise typer.BadParameter(words)
    method = Method.of(load_model(model), threshold, describe=describe)
    if method.model.caution:
        warn(method.model.caution)
    if follow:
        follow_file(Task(paths[0], events_path(paths[0], out)), method, idle_timeout)
    else:
        _detect_all(paths, out, method, jobs, scheduler, join=join)


def detect_file(path: Path, target: Path, model: Model) -> None:
    for task, outcome in _here([Task(path, target)], Method.of(model)):
        if outcome.error:
            raise IctoscopeError(outcome.error)
        _tell(task, outcome)


def _detect_all(
    paths: Sequence[Path],
    out: Path,
    method: Method,
    jobs: int,
    scheduler: str | None,
    *,
    join: bool,
) -> None:
    batch = Batch()
    outcomes: dict[Task, Outcome] = {}
    taken: dict[Path, Task] = {}
    for task in (_stays if join else _files)(batch, paths, out):
        if (other := taken.setdefault(task.target, task)) != task:
            error = f"{task.recording} is left out: {other.recording} has the same events file."
            outcomes[task] = Outcome(error=error)
            batch.fail(error)
    tasks, total = list(taken.values()), len(taken) + len(outcomes)
    try:
        with closing(_run(tasks, method, min(jobs, len(tasks)), scheduler)) as finished:
            for task, outcome in finished:
                outcomes[task] = outcome
                if outcome.error:
                    batch.fail(outcome.error)
                else:
                    _tell(task, outcome)
    except KeyboardInterrupt:
        complain("Interrupted; run the same command again to go on.")
        raise typer.Exit(_INTERRUPTED) from None
    finally:
        if outcomes and (total > 1 or (not join and any(map(os.path.isdir, paths)))):
            print(totals_table(outcomes, total, batch.passed_over))
    batch.finish()


def _files(batch: Batch, paths: Sequence[Path], out: Path) -> Iterator[Task]:
    for each in batch.inputs(paths):
        yield Task(each.path, events_path(each.path, out / each.subfolder))


def _stays(batch: Batch, paths: Sequence[Path], out: Path) -> Iterator[Task]:
    """One for each folder of recordings, and one for all the files that are named themselves."""
    folders = [path.resolve() for path in paths if os.path.isdir(path)]  # noqa: PTH112
    named = [path.absolute() for path in paths if not os.path.isdir(path)]  # noqa: PTH112
    for folder in dict.fromkeys(folders):
        for own, files in by_stay(folder, (each.path for each in batch.inputs([folder]))).items():
            place = out / own.relative_to(folder).parent
            yield Task(own, place / f"{own.name}_events.tsv", tuple(files))
    if files := [each.path for each in batch.inputs(named)]:
        own = files[0].resolve().parent
        yield Task(own, out / f"{own.name}_events.tsv", tuple(files))


def _run(tasks: Sequence[Task], method: Method, jobs: int, scheduler: str | None) -> Finished:
    if scheduler and tasks:
        return _counted(on_cluster(tasks, method, scheduler, warn), len(tasks))
    if jobs > 1:
        return _counted(on_cores(tasks, method, jobs), len(tasks))
    return _here(tasks, method)


def _here(tasks: Sequence[Task], method: Method) -> Finished:
    for number, task in enumerate(tasks, 1):
        place = f" ({number:,} of {len(tasks):,})" if len(tasks) > 1 else ""
        with progress_bar(task.recording.name + place) as progress:
            outcome = process(task, method, progress, ALL_THREADS)
        yield task, outcome


def _counted(finished: Finished, total: int) -> Finished:
    """The bar makes way for each line of results."""
    with closing(finished):
        for done in range(total):
            with progress_bar(f"{done:,} of {counted(total, 'recording')}") as progress:
                progress(done / total)
                result = next(finished)
            yield result
        next(finished, None)  # lets the pool end in good order


def _tell(task: Task, outcome: Outcome) -> None:
    for warning in outcome.warnings:
        warn(f"{task.recording.name}: {warning}")
    before = " (done before)" if outcome.reused else ""
    line = f"{task.target}: {counted(outcome.candidates, 'candidate')}{before}"
    print(printable(line), flush=True)
