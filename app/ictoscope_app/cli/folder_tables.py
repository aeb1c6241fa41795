"""What `ictoscope folder progress` and `agreement` print, for recordings by their names."""

import json
from collections.abc import Mapping
from typing import Any

from ictoscope.exchange.team.folder import FIGURES, Comparison, Pair, Standing, figures, pooled
from ictoscope.review.agreement import Agreement
from ictoscope.wording import counted, elapsed
from ictoscope_app.cli.console import printable
from ictoscope_app.cli.tables import aligned

_AGREEMENT = (
    "kappa", "f1", "matched", "only_first", "only_second", "onset_differences_s", "seconds",
)  # fmt: skip


def progress_table(found: Mapping[str, Standing]) -> str:
    raters = sorted({rater for each in found.values() for rater in each.stages})
    rows = [["Recording", *raters, "To settle"]]
    for name, each in found.items():
        stages = (each.stages[r].words() if r in each.stages else "–" for r in raters)
        rows.append([name, *stages, str(each.unsettled or "")])
    totals = (sum(each.is_finished(rater) for each in found.values()) for rater in raters)
    return aligned([*rows, ["Finished", *(f"{total} of {len(found)}" for total in totals), ""]])


def progress_json(found: Mapping[str, Standing]) -> str:
    return json.dumps([{"file": name, **_standing(each)} for name, each in found.items()])


def agreement_table(found: Mapping[str, Comparison]) -> str:
    rows = [["Raters", *FIGURES]]
    for pair, whole in pooled(list(found.values())).items():
        rows.append([" and ".join(pair), *figures(whole)])
        rows += [[f"  {n}", *figures(c.pairs[pair])] for n, c in found.items() if pair in c.pairs]
    unsettled = [
        f"  {name}  {elapsed(each.span.start_s)}  {each.reason} ({', '.join(each.raters)})"
        for name, comparison in found.items()
        for each in comparison.unsettled
    ]
    heading = f"{counted(len(unsettled), 'disagreement')} to settle"
    return "\n".join([aligned(rows), "", heading, *map(printable, unsettled)])


def agreement_json(found: Mapping[str, Comparison]) -> str:
    each_one = [{"file": name, **_comparison(each)} for name, each in found.items()]
    return json.dumps({"pooled": _pairs(pooled(list(found.values()))), "recordings": each_one})


def _standing(standing: Standing) -> dict[str, Any]:
    raters = {
        rater: {"finished": each.finished, "seen": each.seen_share, "seizures": each.seizures}
        for rater, each in standing.stages.items()
    }
    return {"raters": raters, "unsettled": standing.unsettled}


def _comparison(found: Comparison) -> dict[str, Any]:
    unsettled = [
        {"start_s": d.span.start_s, "end_s": d.span.end_s, "reason": d.reason, "raters": d.raters}
        for d in found.unsettled
    ]
    return {"pairs": _pairs(found.pairs), "unsettled": unsettled}


def _pairs(pairs: dict[Pair, Agreement]) -> list[dict[str, Any]]:
    return [
        {"raters": pair, **{name: getattr(each, name) for name in _AGREEMENT}}
        for pair, each in pairs.items()
    ]
