"""A recording's own annotations, as the technologist's part of a review."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ictoscope.exchange.annotations.contract import Reading
from ictoscope.exchange.annotations.entries import entry_for
from ictoscope.exchange.annotations.joining import Part, one_for_each_seizure
from ictoscope.exchange.annotations.markers import without_channels
from ictoscope.recording.base import Marker
from ictoscope.review.annotation import SEIZURE, Annotation, Status, new_id
from ictoscope.review.vocabulary.meaning import Sense, meaning_of
from ictoscope.review.vocabulary.words import folded

# How recorders and technologists call the button that is pressed at an attack, and the attack.
_CALL = re.compile(
    r"button|\btaste\b|taster|knopf|knop\b|bouton|boton|botao|pulsante|przycisk|кнопк|^pb\b"
    r"|(patient|pt|clinical|typical|habitual|nurse|family)\W*(event|marker|alarm|call)"
    r"|patienten(ereignis|taste|alarm)|^(xl)?event\W*\d*$|\b(spell|episode|attack|aura)\b"
)


class NoteMeanings:
    """What the notes say, read as an import reads them: a start and its end are one seizure.

    Attributes:
        to_review: Seizure notes and button presses up to `end_s`, as candidates that quote them.
    """

    def __init__(self, notes: Iterable[Marker], end_s: float) -> None:
        # Any start or end is needed, to tell whose a bare "end" is.
        telling = [n for n in notes if _calls(_words(n)) or meaning_of(_words(n)).edge]
        parts = [Part(_alone(note), meaning_of(_words(note))) for note in telling]
        self._seizures: dict[Marker, Annotation] = {}
        self.to_review: list[Annotation] = []
        for mark, places in one_for_each_seizure(parts):
            first = telling[places[0]]
            if mark.kind == SEIZURE:
                self._seizures |= {telling[place]: mark for place in places}
            if _calls(_words(first)) and mark.start_s <= end_s:
                self.to_review.append(
                    replace(mark, kind=SEIZURE, status=Status.CANDIDATE, note=_words(first))
                )

    def as_mark(self, note: Marker, rater: str) -> Annotation:
        return replace(self._seizures.get(note) or _alone(note), rater=rater, id=new_id())


def _words(note: Marker) -> str:
    return without_channels(note.text)[0]


def _calls(words: str) -> bool:
    """Whether it asks the reader to look for a seizure there."""
    meaning = meaning_of(words)
    if meaning.sense is Sense.DENIAL:
        return False
    named = meaning.sense in (Sense.SEIZURE, Sense.END, Sense.DOUBT)
    return named or (meaning.edge != "end" and bool(_CALL.search(folded(words.strip()[:200]))))


def _alone(note: Marker) -> Annotation:
    start_s = max(note.onset_s, 0)
    duration_s = max(note.onset_s + note.duration_s - start_s, 0)
    return replace(entry_for(_words(note), Reading()).mark, start_s=start_s, duration_s=duration_s)
