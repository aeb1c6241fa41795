"""What stands at the top of a recording's report, before any figure."""

from collections.abc import Iterator

from ictoscope.recording.sides import SIDES_IN_DOUBT, doubt_about_sides
from ictoscope.review.annotation import Status
from ictoscope.wording import counted, listed
from ictoscope_app.report import phrases
from ictoscope_app.report.document import Alert
from ictoscope_app.report.phrases import Phrases
from ictoscope_app.report.status_words import status_alerts


def alerts(words: Phrases) -> Iterator[Alert]:
    facts = words.facts
    yield from status_alerts(words)
    if doubt := doubt_about_sides(facts.recording):
        yield Alert(SIDES_IN_DOUBT, words.free(doubt))
    if facts.unreviewed:
        yield Alert(
            phrases.unreviewed_title(len(facts.unreviewed), facts.candidate_count),
            "Any of them may be a seizure. The figures below count confirmed seizures only, so they"
            f" may be too low.{_held_back(words)}",
        )
    if notes := facts.open_notes:
        yield Alert(
            phrases.open_notes_title(len(notes)),
            f"{phrases.OPEN_NOTE}, at {listed([words.moment(note.start_s) for note in notes], 4)}.",
        )
    if misfiled := facts.others.misfiled:
        times = listed([words.moment(mark.start_s) for mark in misfiled], 4)
        yield Alert(
            phrases.misfiled_title(len(misfiled)),
            f"Filed as {words.kinds(misfiled)}, at {times}. {phrases.LEFT_OUT}",
        )
    if refusal := facts.results.refusal:
        yield Alert("The detector could not analyse this recording", words.free(refusal))
    # The reader knows of the channels that they marked bad, which are listed further on.
    channels, bad = facts.recording.channels, facts.review.bad
    unseen = [
        e.title for e in facts.omitted if e.may_be_brain and channels[e.channel].name not in bad
    ]
    if unseen and not refusal:
        yield Alert(
            f"Not analysed: {counted(len(unseen), 'channel')} that may be EEG",
            f"A seizure confined to {words.free(listed(unseen, 12))} would not be proposed. The"
            " reasons are listed with the recording’s details.",
        )


def _held_back(words: Phrases) -> str:
    results = words.facts.results
    if not (count := len(words.facts.held_back[Status.CANDIDATE])):
        return ""
    return (
        f" The threshold in use, {results.threshold:.3g}, hides {count:,} of them, which the model"
        f" proposes at its own of {results.model.rule.threshold:.3g}."
    )
