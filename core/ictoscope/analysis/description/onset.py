"""From an event's frames and their background to its description."""

from dataclasses import replace

from ictoscope.analysis.description.course import EARLY_S, ONSET_S, Course
from ictoscope.analysis.description.field import ALONE_DB, CLEAR_DB, LEANING_DB, Field
from ictoscope.analysis.description.frames import Frames
from ictoscope.analysis.description.links import SIDES, Links
from ictoscope.analysis.description.rhythms import Ridges
from ictoscope.analysis.description.slow_rise import SlowRise
from ictoscope.analysis.description.words import Description, Side
from ictoscope.arrays import Mask
from ictoscope.span import Span

_MOST_CHANNELS = 4


def describe_frames(
    start_s: float, frames: Frames, background: Frames, links: Links, *, sided: bool
) -> Description:
    ridges, rise = Ridges(frames, background, links), SlowRise(frames, background, links)

    def course_among(rows: Mask | bool) -> Course:
        course = Course(start_s, ridges.strongest(rows), frames, links)
        # A rhythm that comes long after other activity is not the onset, and may be its spread.
        late = course.begins_s > start_s + EARLY_S and rise.field(Span(start_s, start_s + EARLY_S))
        return Course(start_s, ridges.strongest(False), frames, links) if late else course

    course = course_among(True)
    side, witness = _side(start_s, course, rise)
    rows = witness.involved if witness else []
    if not sided or (rows and links.derivations[rows[0]].contact):
        side = "unclear"
    if side in SIDES:
        rows = [row for row in rows if links.sides[row] == side]
        if not course.lies_on(side):
            course = course_among(links.on(side))
    if course:
        found = course.description(side)
    else:
        bands = (rise.band(Span(start_s, start_s + length_s)) for length_s in (ONSET_S, EARLY_S))
        found = Description(side, bands=tuple(filter(None, bands))[:1])
    names = tuple(links.derivations[row].name for row in rows[:_MOST_CHANNELS])
    return replace(found, channels=names) if found.bands or side != "unclear" else found


def _side(start_s: float, course: Course, rise: SlowRise) -> tuple[Side, Field | None]:
    """The side, and the activity that it was read from.

    The rhythm and the slow rise are two witnesses. Either may name it, unless the other objects.
    """
    onset = Span(course.begins_s, course.begins_s + course.length_s)
    ends_s = start_s + ONSET_S
    first = Span(start_s, min(ends_s, onset.end_s) if course.length_s < ONSET_S else ends_s)
    rhythm, rises = course.field, [*filter(None, map(rise.field, (first, onset)))]

    backing_db = max([0, *(each.backing_db(rhythm) for each in rises)])
    said = []
    if course and (course.steady or rhythm.wide):
        said.append((rhythm.side(max(ALONE_DB - backing_db, LEANING_DB)), rhythm))
    said += [(each.side(), each) for each in rises if each.wide]
    if all(side == "unclear" for side, _ in said):
        if course.bilateral and all(abs(each.lean_db) < CLEAR_DB for each in rises):
            return "both", rhythm
        if (later := rise.field(Span(start_s, start_s + EARLY_S))) and later.wide:
            said.append((later.side(), later))
    for side, witness in said:
        opposed = any(each.backing_db(witness) <= -LEANING_DB for each in (rhythm, *rises))
        if side != "unclear" and not opposed and course.opening in (side, "unclear"):
            return side, witness
    return "unclear", rhythm if course else next(iter(rises), None)
