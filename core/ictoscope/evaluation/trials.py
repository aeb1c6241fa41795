"""Whom a general model learns from, and whom it is then tried on."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum

from ictoscope.analysis.training import Labelled
from ictoscope.errors import TrainingError
from ictoscope.wording import listed, natural_order

ALL = "all"  # stands for the sources together


class Way(StrEnum):
    BY_PERSON = "by_person"
    BY_SOURCE = "by_source"
    SET_ASIDE = "set_aside"


@dataclass(frozen=True, slots=True)
class Member:
    """A recording's part in the trials. Its source is a hospital, or a database."""

    labelled: Labelled
    source: str
    trains: bool = True
    scored: bool = True

    @property
    def person(self) -> str:
        return self.labelled.patient


@dataclass(frozen=True, slots=True)
class Trial:
    way: Way
    name: str
    train: tuple[Labelled, ...]
    test: tuple[Member, ...]


def set_aside(members: Sequence[Member]) -> set[str]:
    """A third of each source's people, drawn by their names and by nothing in their EEG."""
    return {
        person
        for people in _people(members).values()
        for person in people[: round(len(people) / 3)]
    }


def trials(
    members: Sequence[Member], folds: int, left_out: Collection[str], *, with_set_aside: bool
) -> list[Trial]:
    """The folds by person, then each source of `left_out`, and last the people set aside.

    If `left_out` is empty and there are several sources, each is left out in turn.
    """
    aside, every = set_aside(members), _sources(members)
    rest = [each for each in members if each.person not in aside]

    def trial(way: Way, name: str, unseen: set[str], test: Callable[[Member], bool]) -> Trial:
        train = tuple(e.labelled for e in rest if e.trains and e.person not in unseen)
        return Trial(way, name, train, tuple(e for e in members if e.scored and test(e)))

    def fold(number: int, people: set[str]) -> Trial:
        return trial(Way.BY_PERSON, f"fold {number}", people, lambda each: each.person in people)

    def without(source: str) -> Trial:
        own = {each.person for each in rest if each.source == source}
        return trial(Way.BY_SOURCE, source, own, lambda e: e.source == source and e.person in own)

    if unknown := sorted({*left_out} - {*every}):
        known = listed(every, 20)
        raise TrainingError(f"There is no source {listed(unknown)} to leave out, only {known}.")
    dealt = _dealt(rest, folds)
    if len(dealt) < 2:
        raise TrainingError(
            "Trying a general model needs the recordings of three or more people, since a third"
            " of them are set aside."
        )
    planned = [fold(number, people) for number, people in enumerate(dealt, 1)]
    planned += map(without, dict.fromkeys(left_out or (every if len(every) > 1 else ())))
    if with_set_aside and aside:
        planned.append(trial(Way.SET_ASIDE, "set aside", aside, lambda each: each.person in aside))
    return planned


def _sources(members: Sequence[Member]) -> list[str]:
    """Those that are scored."""
    return sorted({each.source for each in members if each.scored}, key=natural_order)


def _people(members: Sequence[Member]) -> dict[str, list[str]]:
    """By source, shuffled. Somebody in several belongs to the one with most of their seizures."""
    seizures: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    for each in members:
        if each.scored:
            seizures[each.person][each.source] += len(each.labelled.seizures)
    people: dict[str, list[str]] = {source: [] for source in _sources(members)}
    for person in sorted(seizures, key=_drawn):
        people[max(sorted(seizures[person]), key=seizures[person].__getitem__)].append(person)
    return people


def _drawn(person: str) -> bytes:
    return hashlib.sha256(person.encode(errors="replace")).digest()


def _dealt(members: Sequence[Member], folds: int) -> list[set[str]]:
    """Like cards, so that each fold has its share of every source and of those with seizures."""
    ictal = {each.person for each in members if each.labelled.seizures}
    people = [person for some in _people(members).values() for person in some]
    people.sort(key=lambda person: person not in ictal)
    return [set(people[first::folds]) for first in range(min(folds, len(people)))]
