"""Telling the contacts of depth electrodes, strips and grids from scalp sites, by their labels.

One label says nothing, for F3 may be either. Contacts come in runs, such as F1, F2, F3, F4.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby

from ictoscope.recording.electrodes import (
    EARS,
    SCALP_STUDY,
    TEN_TWENTY,
    Contact,
    canonical,
    contact_of,
    electrodes_of,
    is_scalp,
)

_RUN = 3  # two numbers in a row may be a left and a right
_DENSE_MIDLINE = 4  # a cap with this many midline sites has F1 to F8 as well
_ROWS = re.compile(r"FP|AF[FP]?|F[TC]?|FF[CT]|FCC|FTT|T|TC?P|C|C?CP|CPP|TTP|TPP|P|P?PO|POO")
_PAIRS = re.compile(r"FP|SP|[AMOIN]")  # rows that hold only a left and a right site
_NO_PLACE = re.compile(r"CH(AN(NEL)?)?|EEG|SIG(NAL)?|IN(PUT)?|BIP|EL")  # they number inputs
_RECORDERS_SPARE = "X"


def contacts_among(labels: Mapping[int, str], *, expected: bool = False) -> set[int]:
    """Which of the labels seem to be contacts. `expected`: the file is known to have some."""
    contacts = {i: read for i, label in labels.items() if (read := contact_of(label))}
    shafts: dict[str, list[int]] = defaultdict(list)
    for index, contact in contacts.items():
        shafts[contact.shaft].append(index)
    runs = {shaft: list(_runs([contacts[i] for i in own])) for shaft, own in shafts.items()}
    sure = {shaft for shaft, own in runs.items() if any(_off_the_scalp(shaft, r) for r in own)}
    likely = {shaft for shaft, own in runs.items() if any(_dense(shaft, r) for r in own)} - sure

    in_runs = {index for shaft in sure | likely for index in shafts[shaft]}
    others = {electrodes_of(label)[0] for i, label in labels.items() if i not in in_runs}
    scalp = {electrode for electrode in others if is_scalp(electrode)} - EARS
    if len(scalp) >= SCALP_STUDY:
        sure.discard(_RECORDERS_SPARE)
    expected = expected or bool(sure)
    if sum(electrode.endswith("z") for electrode in scalp) < _DENSE_MIDLINE:
        for shaft in likely:
            numbers = [contacts[index].number for index in shafts[shaft]]
            repeated = len({contacts[index] for index in shafts[shaft]}) + 1 < len(numbers)
            old_temporal = shaft == "T" and max(numbers) <= 6 and len(scalp) >= 4  # T1 to T6
            alone = not scalp and max(map(len, runs[shaft])) > _RUN
            if repeated or alone or (expected and not old_temporal):
                sure.add(shaft)

    found: set[int] = set()
    for shaft, block in groupby(labels, key=lambda i: contacts[i].shaft if i in contacts else ""):
        stored = list(block)
        # A shaft's contacts are stored together, and its namesakes on the scalp elsewhere.
        if shaft in sure and not (scalp and all(_standard(contacts[i].name) for i in stored)):
            found.update(stored)
    return found


def _runs(contacts: Collection[Contact]) -> Iterator[range]:
    numbers = {contact.number for contact in contacts}
    for first in numbers:
        stop = first
        while first - 1 not in numbers and stop in numbers:
            stop += 1
        if stop - first >= _RUN:
            yield range(first, stop)


def _off_the_scalp(shaft: str, run: range) -> bool:
    """Whether no cap has all of these sites."""
    if _PAIRS.fullmatch(shaft) or not _ROWS.fullmatch(shaft):
        return not _NO_PLACE.fullmatch(shaft)
    if shaft == "T":  # T3 and T7 are one site
        return run[-1] > 10 or (2 in run and 7 in run)
    if shaft in ("FT", "TP"):  # their inner sites are called FC and CP
        return run[0] < 7 or run[-1] > 10
    return run[-1] > (6 if shaft == "C" else 10)


def _dense(shaft: str, run: range) -> bool:
    """Whether only a dense cap has all of these sites. F7 to F10 are in many a clinical one."""
    inner = (number for number in run if number <= 6)
    return bool(_ROWS.fullmatch(shaft)) and not all(_standard(f"{shaft}{n}") for n in inner)


def _standard(name: str) -> bool:
    return canonical(name) in TEN_TWENTY | EARS
