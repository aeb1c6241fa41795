"""Reconciling the versions of a mark that have been edited on separate machines.

A mark's history tells which edits a version has seen. One whose every edit is in the histories of
others has been overtaken. Any others are kept side by side, so the outcome is the same in whatever
order they arrive, and however often.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

from ictoscope.review.annotation import Annotation, Edit

BRANCH = "~"  # in the id of a second version, after that of the first


@dataclass(frozen=True, slots=True)
class Version:
    mark: Annotation
    deleted: bool = False

    @property
    def family(self) -> str:
        """The id that all versions of the mark share."""
        return self.mark.id.partition(BRANCH)[0]

    @property
    def content(self) -> "Version":
        """What it says, to compare by."""
        return Version(replace(self.mark, id=""), self.deleted)

    @property
    def edits(self) -> Counter[Edit]:
        # Two people who import one file each add the same mark, and neither has edited it.
        return Counter(edit for edit in self.mark.history if edit.action != "added")


def latest(versions: Iterable[Version]) -> list[Version]:
    """Those of one family that nothing has overtaken. Any that say the same become one."""
    alike: dict[Version, list[Version]] = {}
    for version in versions:
        alike.setdefault(version.content, []).append(version)
    kept = sorted(map(_joined, alike.values()), key=lambda v: (v.edits.total(), repr(v.content)))
    for version in list(kept):
        # With the very same edits, neither is the later one.
        others = [each.edits for each in kept if each.edits != version.edits]
        if others and version.edits <= reduce(or_, others):
            kept.remove(version)
    return kept


def _joined(versions: list[Version]) -> Version:
    """With every line of their histories."""
    fullest, *others = sorted(versions, key=lambda version: -len(version.mark.history))
    history = list(fullest.mark.history)
    for other in others:
        if missing := Counter(other.mark.history) - Counter(history):
            history = sorted([*history, *missing.elements()], key=lambda edit: edit.time)
    return replace(fullest, mark=replace(fullest.mark, history=tuple(history)))
