"""The work on one file of an archive, which is the same in every process and on every machine."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Self

from ictoscope.analysis.cache import digest, digest_of_detector
from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.description.words import Description
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import find_events
from ictoscope.analysis.threads import in_order
from ictoscope.detectors.model import Model
from ictoscope.errors import IctoscopeError
from ictoscope.exchange.szcore import check_replaceable, finished_signature, write_detections
from ictoscope.files import cause
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.fingerprint import Fingerprint

_DESCRIPTIONS = "descriptions"


@dataclass(frozen=True, slots=True)
class Method:
    """All that a result depends on, apart from the recording."""

    model: Model
    threshold: float
    version: str
    model_digest: str
    describe: bool = False

    @classmethod
    def of(cls, model: Model, threshold: float | None = None, *, describe: bool = False) -> Self:
        return cls(
            model,
            model.rule.threshold if threshold is None else threshold,
            version("ictoscope"),
            digest_of_detector(model.detector),
            describe,
        )


@dataclass(frozen=True, slots=True)
class Task:
    recording: Path
    target: Path  # its events file
    joined: tuple[Path, ...] = ()  # the files that open as one, if `recording` is their folder

    def absolute(self) -> "Task":
        joined = tuple(path.absolute() for path in self.joined)
        return Task(self.recording.absolute(), self.target.absolute(), joined)


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a task ended. `reused` is for a result that an earlier run had written."""

    candidates: int = 0
    recorded_s: float = 0.0
    warnings: Sequence[str] = ()
    reused: bool = False
    error: str = ""


def process(
    task: Task, method: Method, progress: Progress = ignore_progress, threads: int = 1
) -> Outcome:
    """Write a recording's events, unless they are there already. No fault of a file escapes."""
    name = task.recording.name
    try:
        return _process(task, method, progress, threads)
    except IctoscopeError as error:
        return Outcome(error=str(error))
    except MemoryError:
        return Outcome(error=f"There is not enough memory for {name}.")
    except OSError as error:
        return Outcome(error=f"{name} could not be analysed: {cause(error)}.")
    except Exception as error:
        logging.getLogger("ictoscope").debug("Unexpected error in %s", name, exc_info=error)
        return Outcome(error=f"{name} met an unexpected error: {error!r}.")


def _process(task: Task, method: Method, progress: Progress, threads: int) -> Outcome:
    if (own := version("ictoscope")) != method.version:
        raise IctoscopeError(
            f"{task.recording.name} went to a worker with Ictoscope {own}, not {method.version}."
        )
    recording = open_recording(task.joined or task.recording)
    check_replaceable(task.target)
    # Taken before the samples are read, so that a file which changes meanwhile is done again.
    origin: dict[str, object] = {
        "threshold": method.threshold,
        "model_digest": method.model_digest,
        "input_digest": _input_digest(recording),
    }
    outcome = Outcome(recorded_s=recording.recorded_s)
    earlier = finished_signature(task.target) or {}
    wanted = origin | {"model": method.model.name, "version": method.version}
    enough = _DESCRIPTIONS in earlier or not method.describe
    if enough and all(earlier.get(key) == value for key, value in wanted.items()):
        match earlier:
            case {"dominant_frequencies_hz": [*each_event], "warnings": [*told]}:
                progress(1)
                warnings = list(map(str, told))
                return replace(outcome, candidates=len(each_event), warnings=warnings, reused=True)
    scan = Scan(recording, method.model, threads=threads)
    found = find_events(scan.run(progress), method.threshold)
    events = list(in_order(scan.with_peak, found, threads))
    warnings = [*recording.warnings, *scan.warnings]
    if task.joined:
        origin["files"] = [
            {"name": part.recording.name, "onset_s": round(part.offset_s, 6)}
            for part in recording.parts
        ]
    if method.describe:
        spans = [event.span for event in events]
        origin |= in_words(in_order(Describer(recording).describe, spans, threads))
    write_detections(task.target, events, recording, method.model, **origin, warnings=warnings)
    return replace(outcome, candidates=len(events), warnings=warnings)


def in_words(descriptions: Iterable[Description]) -> dict[str, object]:
    """As the file beside the events holds them."""
    return {
        _DESCRIPTIONS: [
            {"text": str(d), "side": d.side, "bands": d.bands, "frequency_hz": d.frequency_hz}
            for d in descriptions
        ]
    }


def _input_digest(recording: Recording) -> str:
    """Of the files' sizes and times, and also of the content, since a copy may keep both."""
    files = [file.stat() for file in recording.files]
    stamps = [(status.st_size, status.st_mtime_ns) for status in files]
    parts = recording.parts if recording.channels else ()
    content = "".join(Fingerprint(part.recording).content for part in parts)
    return digest(stamps, content, recording.start, recording.segments, recording.channels)
