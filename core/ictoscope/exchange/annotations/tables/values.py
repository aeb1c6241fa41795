"""What a row's cells say of its mark, besides its times and its label."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ictoscope.exchange.annotations.tables import other_columns
from ictoscope.exchange.annotations.tables.cells import read_number
from ictoscope.exchange.annotations.tables.layout import Row, Table
from ictoscope.exchange.spreadsheet_safety import unguarded
from ictoscope.review.annotation import (
    NOTE,
    Annotation,
    ClinicalSigns,
    OnsetType,
    Side,
    Status,
    history_from,
)
from ictoscope.review.workspace.edits import took_over_channels
from ictoscope.wording import listed

_SIGNS = {
    word: ClinicalSigns.YES if yes else ClinicalSigns.NO for word, yes in other_columns.YES.items()
}
_CHOICES: dict[str, Mapping[str, Any]] = {
    "status": {str(each): each for each in Status} | {"accepted": Status.CONFIRMED},
    "onset_type": {str(each): each for each in OnsetType} | {"generalised": OnsetType.GENERALIZED},
    "clinical_signs": _SIGNS | {"unknown": ClinicalSigns.UNKNOWN},
    "consensus": other_columns.YES,
}
_SIDES = dict.fromkeys(("left", "l", "lt", "links", "li", "gauche"), Side.LEFT)
_SIDES |= dict.fromkeys(("right", "r", "rt", "rechts", "re", "droite", "droit"), Side.RIGHT)
_SIDES |= dict.fromkeys(("both", "bilateral", "bi", "beidseits"), Side.BOTH)
_NO_PLACE = ("", "un", "unknown", "unclear", "?")


def is_ours(row: Row) -> bool:
    """Our own CSV is taken at its word, so that it loses nothing."""
    return "history" in row.cells and bool(row.get("id"))


def our_mark(table: Table, row: Row) -> Annotation:
    """At time 0."""
    values = values_of(table, row)
    try:
        history = history_from(_from_json(row.text("history") or "[]"))
    except (ValueError, TypeError, RecursionError):
        raise table.fault(row, "has a history that is damaged") from None
    values |= {role: row.text(role) for role in ("rater", "model", "seizure_type", "region")}
    note = unguarded(row.cells.get("note", ""))
    mark = Annotation(0, kind=row.text("kind") or NOTE, note=note, history=history, **values)
    if "computed_channels" not in table.columns:
        return replace(mark, channels_computed=took_over_channels(mark))
    if mark.channels or not row.text("computed_channels"):
        return mark
    channels = _channels(table, row, "computed_channels")
    return replace(mark, channels=channels, channels_computed=mark.status is not Status.CANDIDATE)


def values_of(table: Table, row: Row) -> dict[str, Any]:
    """By the names of `Annotation`'s fields."""
    values: dict[str, Any] = {"model": row.get("model"), "rater": row.get("rater")}
    for role, choices in _CHOICES.items():
        if cell := row.get(role):
            if cell.lower() not in choices:
                known = listed(list(dict.fromkeys(map(str, choices))), 4)
                heading = table.columns[role].heading
                raise table.fault(row, f"has '{cell[:40]}' under {heading}, which takes {known}")
            values[role] = choices[cell.lower()]
    if cell := row.get("confidence"):
        number = read_number(cell.rstrip("% "), ",")
        number = number / 100 if number is not None and cell.endswith("%") else number
        if number is None or not 0 <= number <= 1:
            number = read_number(cell)
        if number is None or not 0 <= number <= 1:
            raise table.fault(row, f"has the confidence '{cell[:40]}', which is not from 0 to 1")
        values["confidence"] = number
    if side := _SIDES.get(row.get("side").lower()):
        values["side"] = side
    # A side such as "left > right" is none of ours, and is kept in words.
    words = [row.get("region")] if side else [row.get("side"), row.get("region")]
    if region := " ".join(each for each in words if each.lower() not in _NO_PLACE):
        values["region"] = region
    if cell := row.get("seizure_type"):
        values["seizure_type"] = cell
    values["channels"] = _channels(table, row, "channels")
    return values


def _channels(table: Table, row: Row, role: str) -> tuple[str, ...]:
    cell = row.text(role) if is_ours(row) else row.get(role)
    if cell.startswith("["):
        try:
            return tuple(map(str, _from_json(cell)))
        except (ValueError, RecursionError):
            pass
    if cell.lower() == "all" and not is_ours(row):
        return ()
    mne = role in table.columns and table.columns[role].heading == "ch_names"
    names = (
        name.strip().replace("{COLON}", ":") for name in re.split(":" if mne else "[,;]", cell)
    )
    return tuple(filter(None, names))


def _from_json(cell: str) -> Any:
    """JSON can hold halves of letters, which the workspace could not store."""
    return json.loads(json.dumps(json.loads(cell), ensure_ascii=False).encode(errors="replace"))
