"""Each channel's kind and electrodes, from all that is known of it and of the others."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from ictoscope.recording.channel import Basis, Channel, by_labels, input_pairs, unique
from ictoscope.recording.electrodes import (
    EARS,
    SCALP_STUDY,
    Kind,
    bare,
    contact_inputs,
    contact_of,
    electrodes_of,
    is_scalp,
    pair_name,
    stated_kind,
)
from ictoscope.recording.identification.body_signals import likely_parts, named_part
from ictoscope.recording.identification.corrections import Correction
from ictoscope.recording.identification.namesakes import shaft_namesakes
from ictoscope.recording.identification.shafts import contacts_among
from ictoscope.recording.identification.spellings import respelt

_SLOWEST_GUESSED_HZ = 32  # no recorder stores EEG this slowly beside faster EEG
_LEAST_OVERRULING = 4  # contacts, for HR1 to be in the right hippocampus and not a heart rate
_NEVER_CONTACTS = re.compile(
    r".*(ECG|EKG|EMG|EOG|TRIG).*|DC|DIG|AUX|MISC|EXG|MARK.*|STIM?|EVENTS?|RESP.*|CHIN|LEG|\$.*"
)
_LONGEST_SHAFT = 4  # letters; a longer word for a part of the body means just that
_SENSORS = re.compile(
    r"(?<![A-Z])(NASAL|ORAL|CANNULA|THERM\w*|PTAF|[CB]I?PAP|PRESS\w*|EFFORT|BELT|MIC|SOUND|AUDIO"
    r"|LIGHT|ACC(EL\w*)?|GYRO\w*|BATT\w*|MKR|SYNC\w*|TTL|PULS|BEAT|HEART\w*|PPG|EDA|ERGO|ARM"
    r"|TIB\w*|ANNOTATIONS?|COUNTER|TIME\w*)(?![A-Z])|^\$"
)
_RECORDERS_OWN = re.compile(r"E|BN[12]?|AV|SD|0V|GND|GROUND|REF.*|CMS|DRL|PR|POS")
_SPARE = re.compile(r"(X|EXG|BIP|IN|INPUT|EL|CH|CHAN|CHANNEL)? ?[0-9]+[+-]?|")
_BETWEEN_SITES = re.compile(  # the 10-5 system, and the cerebellar and zygomatic sites
    r"(AF[FP]?|F[TC]?|FF[CT]|FCC|FTT|T|TC?P|C|CC?P|CPP|TTP|TPP|P|P?PO|POO|OI?|I|CB|ZYG?)(\d\d?H?|Z)"
)

_SPARE_INPUT = "taken for a spare input of the recorder, which is a guess"
_BY_CUSTOM = "taken for {}, which is a guess from the label"
_OR_NASOPHARYNGEAL = "taken for eye leads and not nasopharyngeal ones, which is a guess"
_OR_A_SHAFT = "taken for another signal and not for contacts, which is a guess"
_MARKED_IN_BIDS = "marked bad in the BIDS channels file"
_DISOWNED = "marked in the file as bad or as not EEG"


def identify(
    channels: Sequence[Channel],
    corrections: Mapping[int, Correction] | None = None,
    *,
    intracranial: bool = False,
) -> tuple[Channel, ...]:
    """Give each channel its kind, its names and its electrodes, whatever it was given before.

    Args:
        corrections: The reader's, by the channel's place.
        intracranial: The file's name says that it is an intracranial study.
    """
    plain = [replace(channel, label=respelt(channel.label)) for channel in channels]
    pairs = input_pairs([channel.label for channel in plain])
    contacts = _contacts(plain, intracranial=intracranial)
    customary = _customary(plain, pairs, contacts)
    contacts -= customary.keys()
    taken, doubted = _namesakes(plain, contacts, intracranial=intracranial)
    contacts |= taken
    scalp = {pair[0] for i, pair in enumerate(pairs) if i not in contacts and is_scalp(pair[0])}
    study = bool(contacts) or len(scalp) >= SCALP_STUDY
    known = []
    for index, (channel, pair) in enumerate(zip(by_labels(channels), pairs, strict=True)):
        if index in contacts:
            channel = _as_contact(channel)
        elif kind := customary.get(index):
            channel = _left_out(channel, kind, _BY_CUSTOM.format(kind))
        else:
            channel = _by_itself(channel, pair, study=study)
            if index in doubted:
                channel = _left_out(channel, channel.kind, _OR_A_SHAFT)
        if channel.declared not in (None, Kind.EEG) or channel.marked_bad:
            channel = _as_declared(channel)
        if correction := (corrections or {}).get(index):
            channel = _corrected(channel, correction, pair)
        known.append(channel)
    return _titled(known)


@lru_cache(maxsize=4096)  # each step of `identify` asks it of every channel
def _label_kind(label: str) -> Kind | None:
    kind = stated_kind(label)
    if kind is Kind.EEG and is_scalp(electrodes_of(label)[0]):
        return kind
    if kind in (None, Kind.EEG) and (part := named_part(label)):
        return part
    sensor = kind in (None, Kind.EEG) and _SENSORS.search(bare(label).upper())
    return Kind.OTHER if sensor else kind


def _contacts(channels: Sequence[Channel], *, intracranial: bool) -> set[int]:
    told, open_labels = set(), {}
    typed = any(channel.intracranial for channel in channels)
    for index, channel in enumerate(channels):
        contact, kind = contact_of(channel.label), _label_kind(channel.label)
        if kind not in (None, Kind.EEG) and (not contact or _never_a_shaft(contact.shaft)):
            continue
        if channel.intracranial or _says_intracranial(channel.label):
            told.add(index)
        # A file that can tell the two apart means the scalp when it says EEG.
        elif not (typed and channel.declared) and (kind or _may_be_eeg(channel)):
            open_labels[index] = channel.label
    found = contacts_among(open_labels, expected=intracranial or bool(told))
    shafts = {i: contact.shaft for i in found if (contact := contact_of(channels[i].label))}
    lengths = Counter(shafts.values())
    return told | {
        index
        for index, shaft in shafts.items()
        if _label_kind(channels[index].label) in (None, Kind.EEG)
        or lengths[shaft] >= _LEAST_OVERRULING
    }


def _never_a_shaft(letters: str) -> bool:
    word = len(letters) > _LONGEST_SHAFT and named_part(letters)
    return bool(word or _NEVER_CONTACTS.fullmatch(letters))


def _customary(
    channels: Sequence[Channel], pairs: Sequence[tuple[str, str]], contacts: set[int]
) -> dict[int, Kind]:
    """The leads on the body that only custom tells from EEG, such as II, V1 and E1."""
    inputs = [first.upper() for first, _ in pairs]
    if not (contacts or any(is_scalp(first) for first, _ in pairs)):
        return {}
    chest = {index for index in contacts if re.fullmatch(r"V\d", inputs[index])}
    scalp = sum(is_scalp(first) for first, _ in pairs) >= SCALP_STUDY
    likely = likely_parts(inputs, alone=scalp and contacts == chest)
    return {
        index: likely[inputs[index]]
        for index, channel in enumerate(channels)
        if inputs[index] in likely
        and (index in chest or index not in contacts)
        and _label_kind(channel.label) in (None, Kind.EEG)
        and not (channel.declared or _says_intracranial(channel.label))
        and _may_be_eeg(channel)
    }


def _namesakes(
    channels: Sequence[Channel], contacts: set[int], *, intracranial: bool
) -> tuple[set[int], set[int]]:
    if not (contacts or intracranial or any(channel.intracranial for channel in channels)):
        return set(), set()
    left_out = [
        index
        for index, channel in enumerate(channels)
        if index not in contacts
        and _label_kind(channel.label) not in (None, Kind.EEG)
        and _may_be_eeg(channel)
    ]
    return shaft_namesakes(channels, left_out, contacts)


def _says_intracranial(label: str) -> bool:
    return label.upper().startswith(("SEEG", "ECOG"))


def _may_be_eeg(channel: Channel) -> bool:
    return channel.may_be_voltage and channel.rate_hz >= _SLOWEST_GUESSED_HZ


def _as_contact(channel: Channel) -> Channel:
    basis = Basis.LABEL if _says_intracranial(channel.label) else Basis.GUESS
    return replace(
        channel,
        kind=Kind.EEG,
        electrodes=contact_inputs(channel.label),
        contact=True,
        doubt="",
        basis=Basis.FILE if channel.intracranial else basis,
    )


def _left_out(channel: Channel, kind: Kind, doubt: str) -> Channel:
    """On a guess, so that a warning will name it."""
    return replace(
        channel, kind=kind, electrodes=None, contact=False, basis=Basis.GUESS, doubt=doubt
    )


def _by_itself(channel: Channel, pair: tuple[str, str], *, study: bool) -> Channel:
    """`study`: the other channels are clearly EEG, so an odd one may well be something else."""
    kind, basis, doubt = _label_kind(respelt(channel.label)), Basis.LABEL, ""
    first = pair[0].upper()
    if kind in (Kind.ECG, Kind.EOG, Kind.EMG) and _may_be_eeg(channel):
        if first in ("PG1", "PG2") and "EOG" not in channel.label.upper():
            return _left_out(channel, kind, _OR_NASOPHARYNGEAL)
        if is_scalp(pair[0]) and pair[0] not in EARS:  # as in "T3-PG1"
            return _left_out(channel, kind, _BY_CUSTOM.format(kind))
    if kind is None and _BETWEEN_SITES.fullmatch(first):
        kind = Kind.EEG
    elif kind is None and study and _RECORDERS_OWN.fullmatch(first):
        kind = Kind.OTHER
    elif channel.declared is Kind.EEG and kind is None:
        kind, basis = Kind.EEG, Basis.FILE
    elif kind is None or (kind is Kind.OTHER and first.startswith("EXG")):
        basis = Basis.GUESS
        possible = _may_be_eeg(channel) if study else channel.may_be_voltage
        spare = kind is Kind.OTHER or (study and _SPARE.fullmatch(first))
        kind = Kind.EEG if possible and not spare else Kind.OTHER
        doubt = _SPARE_INPUT if possible and spare else ""
    electrodes = pair if kind is Kind.EEG else None
    return replace(
        channel, kind=kind, electrodes=electrodes, contact=False, basis=basis, doubt=doubt
    )


def _as_declared(channel: Channel) -> Channel:
    """Formats say "other" of a bad channel too, so that alone does not make it harmless."""
    kind = Kind.OTHER if channel.declared in (None, Kind.EEG) else channel.declared or Kind.OTHER
    if kind is Kind.OTHER and channel.kind not in (Kind.EEG, Kind.OTHER):
        return channel
    brain = channel.kind is Kind.EEG and (channel.contact or channel.basis is not Basis.GUESS)
    doubt = (
        (_MARKED_IN_BIDS if channel.marked_bad else _DISOWNED)
        if brain and kind is Kind.OTHER
        else ""
    )
    return replace(
        channel, kind=kind, electrodes=None, contact=False, basis=Basis.FILE, doubt=doubt
    )


def _corrected(channel: Channel, correction: Correction, pair: tuple[str, str]) -> Channel:
    electrodes = None
    if correction.kind is Kind.EEG:
        read = contact_inputs if correction.contact else electrodes_of
        own = contact_inputs(channel.label) if correction.contact else pair
        electrodes = read(correction.electrode) if correction.electrode else own
        if correction.electrode and "-" not in correction.electrode:
            electrodes = electrodes[0], own[1]  # the reference stays what the label says
    return replace(
        channel,
        kind=correction.kind,
        electrodes=electrodes,
        contact=bool(electrodes) and correction.contact,
        basis=Basis.READER,
        doubt="",
        title=pair_name(electrodes) if electrodes and correction.electrode else channel.title,
    )


def _titled(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Where two would share a title, it goes to the corrected one, and then to the scalp."""

    def claim(index: int) -> tuple[bool, bool, bool]:
        channel = channels[index]
        return channel.kind is not Kind.EEG, channel.basis is not Basis.READER, channel.contact

    titled, taken = list(channels), set[str]()
    for index in sorted(range(len(channels)), key=claim):
        channel = channels[index]
        pair = channel.electrodes
        title = pair_name(pair) if pair and is_scalp(electrodes_of(pair[0])[0]) else channel.title
        titled[index] = replace(channel, title=unique(title, taken))
    return tuple(titled)
