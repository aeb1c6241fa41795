"""The recording that several files make."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import RecordingError
from ictoscope.progress import Progress, part_of
from ictoscope.recording.base import Absence, Marker, Part, Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.joined import remarks
from ictoscope.recording.formats.joined.channels import matched
from ictoscope.recording.formats.joined.obstacles import (
    NO_CONSENT,
    Consent,
    JoinError,
    Obstacle,
    obstacles,
)
from ictoscope.recording.formats.joined.timeline import Overlaps, Piece, Timeline, lay_out
from ictoscope.recording.identification.corrections import Correction, Corrections, save_corrections
from ictoscope.recording.identity import telling_words
from ictoscope.recording.notices import Notice
from ictoscope.span import Span
from ictoscope.wording import counted


def join(recordings: Sequence[Recording], consent: Consent = NO_CONSENT) -> Recording:
    """One recording, in whatever order they are given. Raises `JoinError` if that is in doubt."""
    parts = (part.recording for each in recordings for part in each.parts)
    files = list({each.path.resolve() if each.path else id(each): each for each in parts}.values())
    if not files:
        raise RecordingError("There is no recording to open.")
    if len(signals := [each for each in files if each.channels]) < 2:
        return (signals or files)[0]
    found = obstacles(signals)
    if standing := [each for each in found if not consent.covers(each.trouble)]:
        raise JoinError(standing)
    return Stay(lay_out(signals, consent.overlaps or Overlaps.TRIM), files, consent, found)


class Stay(Recording):
    """It has no `path`. Its files are its `parts`, and none of them is held open.

    Attributes:
        sources: The files that it was made of, with any that shows nothing in it.
        places: For each part, which of its channels each of the stay's is.
    """

    def __init__(
        self,
        timeline: Timeline,
        sources: Sequence[Recording],
        consent: Consent,
        overruled: Sequence[Obstacle] = (),
    ) -> None:
        self.sources, self.consent = tuple(sources), consent
        self._parts, self._pieces = tuple(timeline.parts), timeline.segments
        files = [part.recording for part in self._parts]
        channels, self.places = matched([each.channels for each in files])
        self._of_files = remarks.of_files(self._parts)
        named = max(files, key=lambda each: bool(telling_words(each.identity.name)))
        super().__init__(
            path=None,
            start=timeline.start,
            utc_offset=files[0].utc_offset,
            channels=channels,
            segments=[Span(each[0].span.start_s, each[-1].span.end_s) for each in self._pieces],
            patient=named.patient,
            identity=named.identity,
            notices=[
                *remarks.of_consent(overruled, consent),
                *remarks.of_times(timeline),
                *remarks.of_the_unused(sources, files),
                *remarks.of_channels(self._parts, channels, self.places),
                *self._of_files,
            ],
        )
        self.files = tuple(path for each in sources for path in each.files)
        self.absences = self._absences()

    @property
    def parts(self) -> tuple[Part, ...]:
        return self._parts

    @property
    def name(self) -> str:
        files = counted(len(self._parts), "file")
        return f"{self.stem} ({files})" if self.stem else f"The recording of {files}"

    def part_at(self, time_s: float) -> Part:
        segment = self._pieces[max(bisect_right(self._pieces, time_s, key=_first_s) - 1, 0)]
        index = bisect_right(segment, time_s, key=lambda piece: piece.span.start_s)
        return self._parts[segment[max(index - 1, 0)].part]

    def around(self, span: Span) -> Recording:
        touched = [p.part for own in self._pieces for p in own if p.span.overlaps(span)]
        if not touched:
            return self
        first, last = touched[0], touched[-1]
        segments = (
            [replace(each, part=each.part - first) for each in own if first <= each.part <= last]
            for own in self._pieces
        )
        timeline = Timeline(self.start, [*self._parts[first : last + 1]], [*filter(None, segments)])
        return Stay(timeline, [part.recording for part in timeline.parts], self.consent)

    def laid_end_to_end(self, segment: int) -> Sequence[tuple[Recording, int]] | None:
        if any(piece.skip_s > 1e-6 for piece in self._pieces[segment]):
            return None
        return [(self._parts[each.part].recording, each.segment) for each in self._pieces[segment]]

    def correct(self, corrections: Corrections) -> None:
        """What the reader has changed goes to each file that has the channel."""
        new, old = corrections.channels, self.corrections.channels
        changed = [index for index in {*new, *old} if new.get(index) != old.get(index)]
        files = []
        for part, places in zip(self._parts, self.places, strict=True):
            file = part.recording
            own: dict[int, Correction | None] = {**file.corrections.channels}
            own |= {places[index]: new.get(index) for index in changed if index in places}
            kept = {index: each for index, each in own.items() if each}
            files.append((file.channels, file.digest, Corrections(kept, corrections.only_here)))
        save_corrections(files)

    def _identified(
        self, channels: Sequence[Channel]
    ) -> tuple[tuple[Channel, ...], Corrections, list[str]]:
        """Each file has done that for its own."""
        corrected: dict[int, Correction] = {}
        only_here = False
        for part, places in zip(self._parts, self.places, strict=True):
            own = part.recording.corrections
            corrected |= {i: own.channels[at] for i, at in places.items() if at in own.channels}
            only_here |= own.only_here
        return tuple(channels), Corrections(corrected, only_here), []

    def _absences(self) -> tuple[Absence, ...]:
        signals = frozenset(i for i, c in enumerate(self.channels) if c.kind is not Kind.SPACER)
        absences: list[Absence] = []
        for piece in (piece for segment in self._pieces for piece in segment):
            lacking = signals.difference(self.places[piece.part])
            if absences and absences[-1].channels == lacking:
                absences[-1] = Absence(Span(absences[-1].span.start_s, piece.span.end_s), lacking)
            else:
                absences.append(Absence(piece.span, lacking))
        return tuple(each for each in absences if each.channels)

    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        pieces, rate_hz = self._pieces[segment], self.channels[channels[0]].rate_hz

        def begins(piece: Piece) -> int:
            return self.sample_at(segment, piece.span.start_s, rate_hz)

        pieces = pieces[
            bisect_right(pieces, first, key=begins) - 1 : bisect_left(pieces, stop, key=begins)
        ]
        edges = [first, *map(begins, pieces[1:]), stop]
        blocks = [
            self._of_piece(piece, channels, low - begins(piece), high - begins(piece))
            for piece, low, high in zip(pieces, edges, edges[1:], strict=False)
            if high > low
        ]
        return np.concatenate(blocks, axis=1) if blocks[1:] else blocks[0]

    def _of_piece(self, piece: Piece, channels: Sequence[int], first: int, stop: int) -> Floats:
        file, places = self._parts[piece.part].recording, self.places[piece.part]
        rate_hz = self.channels[channels[0]].rate_hz
        first, stop = (each + round(piece.skip_s * rate_hz) for each in (first, stop))
        present = [places[channel] for channel in channels if channel in places]
        recorded = file.read_resampled(piece.segment, present, rate_hz, first, stop)
        if len(present) == len(channels):
            return recorded
        samples = np.zeros((len(channels), stop - first), np.float32)
        samples[[channel in places for channel in channels]] = recorded
        return samples

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        markers: list[Marker] = []
        earlier: set[tuple[float, str]] = set()
        for number, part in enumerate(self._parts):
            own = part.recording.load_annotations(part_of(progress, number, len(self._parts)))
            placed = [replace(each, onset_s=each.onset_s + part.offset_s) for each in own]
            # Files that overlap may both hold the same annotation.
            markers += [each for each in placed if _moment(each) not in earlier]
            earlier = set(map(_moment, placed))
        self.notices = tuple(each for each in self.notices if each not in self._of_files)
        return markers, remarks.of_files(self._parts)


def _first_s(pieces: Sequence[Piece]) -> float:
    return pieces[0].span.start_s


def _moment(marker: Marker) -> tuple[float, str]:
    return round(marker.onset_s, 3), marker.text
