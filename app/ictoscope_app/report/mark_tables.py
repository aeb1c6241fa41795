"""A report's lists: of seizures, of unreviewed candidates, and of the reader's other marks."""

from collections import Counter
from collections.abc import Sequence

from ictoscope.recording.naming import as_the_file_spells
from ictoscope.reporting.report_facts import Described
from ictoscope.review.annotation import Annotation
from ictoscope.wording import counted, duration, listed
from ictoscope_app.report.document import Block, Footnote, Paragraph, Table
from ictoscope_app.report.phrases import COMPUTED, Phrases, sentence

_MOST_CANDIDATES = 100
_LEGEND = (
    f"{COMPUTED} Computed from the signal’s rhythm and field, and not a reader’s finding. The"
    " channels are those on which the onset is largest."
)


def events(words: Phrases, described: Sequence[Described]) -> list[Block]:
    """The reader's finding and the computed description stand in columns of their own."""
    found = any(each.confirmed and words.finding(each) for each in described)
    columns = [
        ("No.", 5), ("Onset", 13), ("Duration", 11), *[("Reader’s finding", 22)] * found,
        ("First channels", 26 if found else 28), (f"Description {COMPUTED}", 27 if found else 42),
    ]  # fmt: skip
    rows = []
    for each in described:
        mark = each.mark
        cells = (
            str(each.number) if each.confirmed else f"C{each.number}",
            words.moment(mark.start_s),
            words.length(each),
            *[words.finding(each)] * found,
            words.channels(each),
            each.description.sentence.removesuffix("."),
        )
        remarks, note = words.remarks(each), mark.note and f"Note: {words.free(mark.note)}"
        remark = ". ".join(filter(None, [remarks, note])) if each.confirmed else ""
        rows.append(([cell or "–" for cell in cells], remark))
    return [Table(columns, rows), Footnote(_LEGEND)]


def unreviewed(words: Phrases) -> list[Block]:
    described = words.facts.unreviewed
    blocks = events(words, described[:_MOST_CANDIDATES])
    if more := len(described[_MOST_CANDIDATES:]):
        blocks.append(Paragraph(f"{more:,} later ones are not listed here."))
    return blocks


def other_marks(words: Phrases) -> list[Block]:
    """Counts by kind, unless the list that follows holds every mark."""
    others = words.facts.others
    shown = others.listed
    blocks: list[Block] = []
    if len(shown) < len(others):
        columns = [("Kind", 22), ("Marks", 8), ("When", 36), ("Where", 34)]
        rows = [(_of_a_kind(words, others.kinds[kind]), "") for kind in others.named_kinds]
        more = len(others.kinds) - len(rows)
        blocks += [
            Table(columns, rows),
            Footnote(
                f"{counted(more, 'rarer kind')} not counted here. "
                * bool(more)
                + f"{len(shown):,} of the {len(others):,} marks are listed below: the first with a"
                " note, and the first of each kind. An export of the annotations has them all."
            ),
        ]
    columns = [("Time", 19), ("Kind", 17), ("Duration", 10), ("Where", 18), ("Note", 30)]
    blocks.append(Table([*columns, ("Rater", 10)], [(_of_a_mark(words, m), "") for m in shown]))
    if any(len({mark.rater for mark in marks}) > 1 for marks in others.kinds.values()):
        blocks.append(Footnote("What two raters have both marked is counted twice."))
    return blocks


def _of_a_kind(words: Phrases, marks: Sequence[Annotation]) -> list[str]:
    times = dict.fromkeys(words.moment(mark.start_s) for mark in (marks[0], marks[-1]))
    places = Counter(words.free(mark.place) or _channels(words, mark) for mark in marks)
    unplaced = places.pop("", 0)
    counts = [f"{place} ({count:,})" for place, count in places.most_common()]
    counts[4:] = ["other places"] * bool(counts[4:])
    counts += [f"not given ({unplaced:,})"] * bool(counts and unplaced)
    kind = sentence(words.kind(marks[0].kind))
    return [kind, f"{len(marks):,}", " to ".join(times), "; ".join(counts) or "–"]


def _of_a_mark(words: Phrases, mark: Annotation) -> list[str]:
    where = ": ".join(filter(None, [words.free(mark.place), _channels(words, mark)]))
    lasts = duration(mark.duration_s) if mark.duration_s else ""
    cells = [sentence(words.kind(mark.kind)), lasts, where, words.free(mark.note)]
    cells.append(words.rater(mark.rater))
    return [words.moment(mark.start_s), *(cell or "–" for cell in cells)]


def _channels(words: Phrases, mark: Annotation) -> str:
    channels = words.facts.recording.channels
    return words.free(listed([as_the_file_spells(n, channels) for n in mark.own_channels], 4))
