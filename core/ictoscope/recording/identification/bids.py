"""What BIDS says of a recording's channels: in the file's name, and in `_channels.tsv`."""

import codecs
import csv
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ictoscope.files import cause
from ictoscope.recording.channel import Channel
from ictoscope.recording.electrodes import Kind, bare
from ictoscope.wording import listed

_SUFFIX = "channels.tsv"
_MAX_BYTES = 4 << 20
_INTRACRANIAL = ("SEEG", "ECOG", "DBS")
_KINDS = {
    **dict.fromkeys(("EEG", *_INTRACRANIAL), Kind.EEG),
    **dict.fromkeys(("EOG", "HEOG", "VEOG"), Kind.EOG),
    **dict.fromkeys(("ECG", "EKG"), Kind.ECG),
    "EMG": Kind.EMG,
    **dict.fromkeys(
        "MISC OTHER TRIG AUDIO EYEGAZE PUPIL GSR PPG REF RESP SYSCLOCK TEMP ADC DAC PD".split(),  # noqa: SIM905
        Kind.OTHER,
    ),
}
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    lambda label: bare(label).upper().removesuffix("-REF"),
)


def plain_stem(path: Path) -> str:
    """A file's name without its suffix, which may be `.fif.gz`."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def says_intracranial(path: Path | None) -> bool:
    return path is not None and plain_stem(path).endswith("_ieeg")


def described(path: Path | None, channels: Sequence[Channel]) -> tuple[list[Channel], list[str]]:
    """The channels with what their table declares, and any warnings about the table."""
    *entities, suffix = plain_stem(path).split("_") if path else [""]
    bids = entities and channels and suffix in ("eeg", "ieeg")
    if not (path and bids and (table := next(_tables(path, set(entities)), None))):
        return list(channels), []
    try:
        rows = _rows(table)
    except (OSError, ValueError, csv.Error) as error:
        why = cause(error) if isinstance(error, OSError) else "it is no table with a name column"
        unread = f"{table.name} cannot be read ({why}), so channels are known by their labels."
        return list(channels), [unread]

    matched, strangers = _matched(channels, rows)
    declared, unknown = list(channels), set()
    for index, row in matched.items():
        if kind := _KINDS.get(word := row.get("type", "").upper()):
            declared[index] = replace(
                channels[index], declared=kind, intracranial=word in _INTRACRANIAL
            )
        elif word not in ("", "N/A"):
            unknown.add(word)
        declared[index] = replace(
            declared[index], marked_bad=row.get("status", "").lower() == "bad"
        )
    warnings = []
    if strangers:
        warnings.append(f"{table.name} lists {listed(strangers)}, which the recording lacks.")
    if unknown:
        warnings.append(
            f"{table.name} has types that are not known ({listed(sorted(unknown))}), so those"
            " channels are known by their labels."
        )
    return declared, warnings


def _tables(path: Path, entities: set[str]) -> Iterator[Path]:
    """Those that apply, by BIDS's inheritance: the nearest first, and there the most specific."""
    for folder in islice(path.absolute().parents, 4):
        with suppress(OSError):
            tables = {
                name: set(name.split("_")[:-1])
                for name in sorted(os.listdir(folder))  # noqa: PTH208
                if name.rpartition("_")[2] == _SUFFIX
            }
            for name in sorted(tables, key=lambda name: -len(tables[name])):
                if tables[name] <= entities:
                    yield folder / name
        if folder.name not in ("eeg", "ieeg") and not folder.name.startswith(("sub-", "ses-")):
            return


def _rows(table: Path) -> list[dict[str, str]]:
    with table.open("rb") as stream:
        content = stream.read(_MAX_BYTES)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    header, *lines = filter(any, csv.reader(text.splitlines(), delimiter="\t"))
    titles = [title.strip().lower() for title in header]
    if "name" not in titles:
        raise ValueError("no names")
    return [dict(zip(titles, map(str.strip, line), strict=False)) for line in lines]


def _matched(
    channels: Sequence[Channel], rows: Sequence[dict[str, str]]
) -> tuple[dict[int, dict[str, str]], list[str]]:
    """Each channel's row, and the names of the rows that are left. Namesakes go in order."""
    matched: dict[int, dict[str, str]] = {}
    left = [row for row in rows if row.get("name")]
    for spelt in _SPELLINGS:
        free: dict[str, list[int]] = {}
        for index, channel in enumerate(channels):
            if index not in matched:
                free.setdefault(spelt(channel.label), []).append(index)
        waiting, left = left, []
        for row in waiting:
            # MNE, which writes most of these tables, numbers namesakes: T8-P8-0 and T8-P8-1.
            name, (stem, _, copy) = row["name"], row["name"].rpartition("-")
            if places := free.get(spelt(name)) or (copy.isdigit() and free.get(spelt(stem))):
                matched[places.pop(0)] = row
            else:
                left.append(row)
    return matched, [row["name"] for row in left]
