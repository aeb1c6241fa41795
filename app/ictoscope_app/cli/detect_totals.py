"""The table that ends `ictoscope detect` of several recordings."""

from collections.abc import Mapping, Sequence

from ictoscope.archive.task import Outcome, Task
from ictoscope_app.cli.tables import aligned

_MOST_NAMED = 20


def totals_table(outcomes: Mapping[Task, Outcome], tasks: int, passed_over: int) -> str:
    """The recordings with the most candidates, those that failed, and the totals."""
    ranked = sorted(outcomes.items(), key=lambda each: (-each[1].candidates, each[0].recording))
    good = [outcome for _, outcome in ranked if not outcome.error]
    failed = [task for task, outcome in ranked if outcome.error]
    found = [(task, outcome) for task, outcome in ranked if outcome.candidates]
    rows = [("", "files", "hours", "candidates")]
    rows += [_row(str(task.recording), [outcome]) for task, outcome in found[:_MOST_NAMED]]
    for title, group in (
        ("others with candidates", [outcome for _, outcome in found[_MOST_NAMED:]]),
        ("with no candidate", [outcome for outcome in good if not outcome.candidates]),
    ):
        rows += [_row(title, group)] if group else []
    rows += [(str(task.recording), "1", "", "failed") for task in failed[:_MOST_NAMED]]
    totals = [
        _row("analysed now", [outcome for outcome in good if not outcome.reused]),
        _row("done before", [outcome for outcome in good if outcome.reused]),
        ("failed", f"{len(failed):,}", "", ""),
    ]
    if passed_over:
        totals.append(("passed over", f"{passed_over:,}", "", ""))
    if left := tasks - len(outcomes):
        totals.append(("still to do", f"{left:,}", "", ""))
    lines = aligned([*rows, *totals]).splitlines()
    lines.insert(len(rows), "-" * len(lines[0]))
    return "\n".join(["", *lines])


def _row(title: str, outcomes: Sequence[Outcome]) -> tuple[str, str, str, str]:
    hours = sum(outcome.recorded_s for outcome in outcomes) / 3600
    candidates = sum(outcome.candidates for outcome in outcomes)
    return title, f"{len(outcomes):,}", f"{hours:,.2f}", f"{candidates:,}"
