"""What a row says under headings that have no role, such as `Confirmed` or `Deleted`."""

import re
from collections.abc import Iterator
from functools import lru_cache

from ictoscope.exchange.annotations.tables.layout import Row
from ictoscope.review.vocabulary.lexicon import Role
from ictoscope.review.vocabulary.meaning import Sense, meaning_of
from ictoscope.review.vocabulary.words import clauses, folded, roles_of

YES = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_ANSWERS = (
    YES
    | dict.fromkeys(("1.0", "ja", "oui", "si", "wahr", "vrai"), True)
    | dict.fromkeys(("0.0", "nein", "non", "falsch", "faux"), False)
)
_JUDGING = re.compile(r"certain|review|verdict|decision|valid|confirm|interpret|assess|result")
_AFFIRMING = re.compile(r"accepted|valid\w*|verified|agreed?|correct|approved")
_EDGES = dict.fromkeys(("start", "begin", "onset", "on"), "start")
_EDGES |= dict.fromkeys(("end", "stop", "offset", "off"), "end")
_WEIGHTY = Role.FALSE | Role.SEIZURE


def statements(row: Row) -> Iterator[str]:
    """The cells that may decide whether the row is a seizure, each as a comment would put it.

    "Unclear" counts only under a heading that judges the row, and not under one such as `Side`.
    """
    for heading, cell in row.others:
        if (yes := _ANSWERS.get(folded(cell))) is not None:
            asked = _AFFIRMING.sub("confirmed", _question(heading))
            if yes or not _roles(asked) & Role.FALSE:  # "not deleted" says nothing
                yield asked if yes else f"not {asked}"
        elif _JUDGING.search(folded(heading)) or _roles(cell) & _WEIGHTY:
            yield cell


def flagged(row: Row) -> bool | None:
    """The answer under a heading such as `Seizure`, if the row has one."""
    asked = (c for h, c in row.others if meaning_of(_question(h)).sense is Sense.SEIZURE)
    answers = [yes for cell in asked if (yes := _ANSWERS.get(folded(cell))) is not None]
    return any(answers) if answers else None


def edge(row: Row) -> str:
    """Either "start" or "end", where a column of its own says which a row with no length is."""
    if row.get("duration") or row.get("end"):
        return ""
    edges = {_EDGES[key] for _, cell in row.others if (key := folded(cell)) in _EDGES}
    return edges.pop() if len(edges) == 1 else ""


def _question(heading: str) -> str:
    return re.sub(r"^is[ _]?|\(.*\)|\?", "", folded(heading)).strip()


@lru_cache(maxsize=4096)
def _roles(text: str) -> Role:
    return roles_of(word for clause in clauses(text) for word in clause)
