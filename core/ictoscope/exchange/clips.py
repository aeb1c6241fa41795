"""Clips and copies of a recording, with what people have said of it."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.annotations.descriptions import described, description, named, with_ends
from ictoscope.exchange.annotations.markers import CHANNELS_MARK, with_channels, without_channels
from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.files.sharing import same_file
from ictoscope.progress import Progress, ignore_progress, part_of
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.clock import DAY_S, find_time
from ictoscope.recording.electrodes import is_scalp
from ictoscope.recording.formats.edf.writer import (
    Written,
    disguised_label,
    held_span,
    markers_within,
    native_suffix,
    write_clip,
)
from ictoscope.recording.sides import GUESSED, doubt_about_sides
from ictoscope.review.annotation import KINDS, NOTE, SEIZURE, Annotation
from ictoscope.review.seizure_types import ILAE
from ictoscope.review.verdicts import confirmed_seizures, standing
from ictoscope.review.vocabulary.meaning import meaning_of
from ictoscope.review.vocabulary.type_names import SZCORE_TYPES
from ictoscope.span import Span

MARGIN_S = 30.0

_STANDARD_TYPES = {*ILAE, *SZCORE_TYPES.values()}
_ANATOMY = re.compile(
    r"((front|tempor|pariet|occipit|centr)(al|o)|anterior|posterior|mesial|lateral|insular|midline"
    r"|hemispheric|multifocal|diffuse|generali[sz]ed|[ -])+",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Sharing:
    """A recording and its marks, as they are to be passed on.

    With an `anonymizer`, free text is left out; or, with `keep_text`, scrubbed.
    """

    recording: Recording
    marks: Sequence[Annotation] = ()
    anonymizer: Anonymizer | None = None
    keep_text: bool = False

    def write(
        self, clips: Sequence[tuple[Path, Span]], progress: Progress = ignore_progress
    ) -> list[Written]:
        """Write each span to its file. The caller has asked about any that will be replaced."""
        for path, _ in clips:
            check_not_source(path, self.recording)
        self.recording.load_annotations(lambda _: progress(0))
        markers = self._markers()
        return [
            write_clip(
                self.recording,
                path,
                span,
                [*self._cautions(span), *markers],
                anonymizer=self.anonymizer,
                progress=part_of(progress, done, len(clips)),
            )
            for done, (path, span) in enumerate(clips)
        ]

    def outgoing_text(
        self, spans: Sequence[Span], progress: Progress = ignore_progress
    ) -> list[str]:
        """The labels, and each different annotation, that clips of `spans` would hold."""
        recording = self.recording
        recording.load_annotations(progress)
        labels = [channel.label for channel in recording.channels]
        if self.anonymizer:
            labels = [disguised_label(each, n, self.anonymizer) for n, each in enumerate(labels, 1)]
        markers = sorted(self._markers())
        texts = (
            marker.text.replace(CHANNELS_MARK, " on ").removesuffix(" on ")
            for span in spans
            for marker in markers_within(markers, held_span(recording, span), recording.duration_s)
        )
        return [f"Channels: {', '.join(labels)}", *dict.fromkeys(texts)]

    def name_notices(self, name: str) -> list[str]:
        return self.anonymizer.name_notices(name) if self.anonymizer else []

    @property
    def stem(self) -> str:
        """What a file's name may begin with. The source's own often names the patient."""
        return "eeg" if self.anonymizer else self.recording.stem or "eeg"

    def seizure_clips(
        self, folder: Path, margin_s: float = MARGIN_S, suffix: str = ""
    ) -> list[tuple[Path, Span]]:
        """A file in `folder` for each confirmed seizure, numbered as in the report."""
        if not (seizures := confirmed_seizures(self.marks)):
            raise IctoscopeError(f"No seizure has been confirmed in {self.recording.name}.")
        suffix = suffix or native_suffix(self.recording)
        return [
            (
                folder / f"{self.stem}_seizure_{number:02}{suffix}",
                Span(mark.start_s - margin_s, max(mark.end_s + margin_s, mark.start_s + 1)),
            )
            for number, mark in enumerate(seizures, start=1)
        ]

    def shared(self, mark: Annotation) -> Annotation:
        """The mark, less the text that may not be passed on."""
        if not self.anonymizer:
            return mark
        scrubbed = self.anonymizer.scrubbed
        names = (name for each in self.recording.channels for name in (each.name, each.title))
        stored = {name for name in names if scrubbed(name) == name}
        channels = [n for n in mark.channels if n in stored or all(map(is_scalp, n.split("-")))]
        own_kind = scrubbed(mark.kind) if self.keep_text else NOTE
        # Without free text, the ILAE's words stand in for the reader's own.
        known = meaning_of(mark.seizure_type).seizure_type
        own_type = scrubbed(mark.seizure_type) if self.keep_text else known
        own_region = scrubbed(mark.region) if self.keep_text else ""
        return replace(
            mark,
            kind=mark.kind if mark.kind in KINDS else own_kind,
            seizure_type=mark.seizure_type if mark.seizure_type in _STANDARD_TYPES else own_type,
            region=mark.region if _ANATOMY.fullmatch(mark.region) else own_region,
            note=scrubbed(mark.note) if self.keep_text else "",
            channels=tuple(channels),
        )

    def _cautions(self, span: Span) -> list[Marker]:
        """An exported file states its labels as facts, so a doubt must go with it."""
        if not doubt_about_sides(self.recording):
            return []
        within = (each for each in self.recording.segments if each.end_s > span.start_s)
        return [Marker(max(each.start_s, span.start_s), 0, GUESSED) for each in islice(within, 1)]

    def _markers(self) -> list[Marker]:
        markers = self._own_markers()
        # The file's own annotations may have been imported, and must not come out twice.
        held = {_timed(marker, marker.text) for marker in markers}
        held |= {_timed(marker, text) for marker in markers for text in _as_imported(marker.text)}
        counting = {mark.id for mark in standing(self.marks)}
        for mark in self.marks:
            if mark.kind == SEIZURE and mark.id not in counting:
                continue
            marker = _as_marker(shared := self.shared(mark))
            emptied = shared.kind == NOTE and not (shared.note or shared.own_channels)
            if not emptied and _timed(marker, marker.text) not in held:
                held.add(_timed(marker, marker.text))
                markers.append(marker)
        return markers

    def _own_markers(self) -> list[Marker]:
        """The file's own annotations, less the text that may not be passed on."""
        stored, anonymizer = self.recording.annotations, self.anonymizer
        if not anonymizer:
            return list(stored)
        if self.keep_text:
            return [replace(each, text=anonymizer.scrubbed(each.text)) for each in stored]
        marks = with_ends([_as_mark(marker) for marker in stored if marker.onset_s >= 0])
        return [_as_marker(self.shared(m)) for m in marks if m.kind in KINDS and m.kind != NOTE]


def range_of(recording: Recording, start: str, end: str) -> Span:
    """Each is seconds from the beginning, or a clock time; or empty, for the recording's own."""

    def time_s(text: str, after_s: float) -> float:
        if re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)", text.strip()):
            return float(text.replace(",", "."))
        found_s = find_time(recording, text)
        # A clock time comes round again each day.
        later_s = found_s + DAY_S * math.ceil(max(after_s - found_s, 0) / DAY_S)
        return later_s if recording.start and later_s <= recording.duration_s else found_s

    start_s = time_s(start, 0) if start.strip() else 0.0
    end_s = time_s(end, start_s) if end.strip() else recording.duration_s
    if not 0 <= start_s < recording.duration_s:
        raise IctoscopeError(
            f"The start must lie in the recording, which lasts {recording.duration_s:,g} s."
        )
    if end_s <= start_s:
        raise IctoscopeError("The end must come after the start.")
    return Span(start_s, min(end_s, recording.duration_s))


def check_not_source(path: Path, recording: Recording) -> None:
    """Under any name: a link to one of the recording's files is that file."""
    for own in recording.files:
        if same_file(path, own):
            what = "the recording itself" if own == recording.path else "part of the recording"
            raise IctoscopeError(f"{path.name} is {what}, which is never replaced.")


def existing(paths: Sequence[Path]) -> list[Path]:
    """Those that writing would replace."""
    return [path for path in paths if os.path.lexists(path)]


def _as_marker(mark: Annotation) -> Marker:
    text = with_channels(description(mark), mark.own_channels)
    return Marker(mark.start_s, mark.duration_s or 0.0, text)


def _as_imported(text: str) -> list[str]:
    """What an import makes of a seizure's label, now and from before marks had types."""
    marks = [mark for mark in (named(text), described(text)) if mark and mark.kind != NOTE]
    return [description(each) for m in marks for each in (m, replace(m, seizure_type=""))]


def _as_mark(marker: Marker) -> Annotation:
    text, channels = without_channels(marker.text)
    mark = described(text)
    return replace(mark, start_s=marker.onset_s, duration_s=marker.duration_s, channels=channels)


def _timed(marker: Marker, text: str) -> tuple[float, float, str]:
    return round(marker.onset_s, 4), round(marker.duration_s, 4), text
