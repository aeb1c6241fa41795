"""Having pyedflib, the strictest of the common readers, open a file before it takes its name.

It is installed only where it has a wheel. Elsewhere the same file is written, with no second look.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.formats.edf.header import BLOCK, SIGNAL_FIELDS, Header, read_header

_MOST_SIGNALS, _MOST_FILES = 640, 64  # edflib's own limits
_MOST_RECORD_BYTES = {2: 10 << 20, 3: 15 << 20}
_WHOLE_BYTES = 32 << 20
_LOCK = threading.Lock()  # edflib has one table of open files


class _UncheckedError(Exception):
    """pyedflib could not look at the file, which says nothing against the file."""


def check(draft: Path, name: str, progress: Progress = ignore_progress) -> list[str]:
    """Raise if pyedflib refuses the continuous file `draft`. Returns what to tell the user."""
    size = draft.stat().st_size
    with draft.open("rb") as stream:
        header = read_header(stream, name, size)
    if len(header.signals) > _MOST_SIGNALS:
        return [f"pyedflib cannot open a file of more than {_MOST_SIGNALS - 1} channels."]
    if header.record_bytes > (most := _MOST_RECORD_BYTES[header.sample_bytes]):
        return [f"pyedflib cannot open a file whose records, as here, are over {most >> 20} MB."]
    if not find_spec("pyedflib"):
        return []
    try:
        refusal = _refusal(draft, header, annotations=size <= _WHOLE_BYTES)
        if not refusal and size > _WHOLE_BYTES:
            # pyedflib stops every other thread while it reads, and it would read all the samples.
            with _annotations_alone(draft, header, progress) as lists:
                refusal = _refusal(lists, header, annotations=True)
    except _UncheckedError as error:
        return [f"The file was not checked with pyedflib, {error}."]
    if refusal or size != header.position(header.records):
        raise IctoscopeError(
            f"{name} was not written, because pyedflib would refuse it:"
            f" {refusal or 'its size is wrong'}. That is a fault in Ictoscope."
        )
    return []


def _refusal(path: Path, header: Header, *, annotations: bool) -> str:
    try:
        import pyedflib
    except ImportError as error:
        raise _UncheckedError("which cannot be loaded") from error

    mode = pyedflib.READ_ALL_ANNOTATIONS if annotations else pyedflib.DO_NOT_READ_ANNOTATIONS
    with _LOCK, _plainly_named(path) as name:
        # To try all the same would close one of them.
        if pyedflib.get_number_of_open_files() >= _MOST_FILES:
            raise _UncheckedError("which has too many files open")
        try:
            # Its own test of the size prints to the standard output.
            with pyedflib.EdfReader(name, mode, pyedflib.DO_NOT_CHECK_FILE_SIZE) as reader:
                return "" if reader.datarecords_in_file == header.records else "its size is wrong"
        except (OSError, UnicodeError) as error:
            if "compliant" not in (reason := str(error).removeprefix(f"{name}: ")):
                raise _UncheckedError("which cannot read from that folder") from error
            return reason


@contextmanager
def _plainly_named(path: Path) -> Iterator[str]:
    """But for Windows, pyedflib spells a path in UTF-8, whatever the system does."""
    with path.open("rb") as stream:
        alias = f"/dev/fd/{stream.fileno()}"
        at_risk = os.name == "posix" and not str(path).isascii()
        yield alias if at_risk and os.access(alias, os.R_OK) else str(path)


@contextmanager
def _annotations_alone(draft: Path, header: Header, progress: Progress) -> Iterator[Path]:
    """The file with only its last signal, which has every record's time and the annotations."""
    lists, path = header.signals[-1], draft.with_suffix(f".lists{draft.suffix}")
    fixed = header.fixed[:184] + b"%-8d" % (2 * BLOCK) + header.fixed[192:252] + b"1   "
    try:
        with draft.open("rb", buffering=0) as source, path.open("wb") as copy:
            copy.write(b"".join([fixed, *(lists.fields[key] for key in SIGNAL_FIELDS)]))
            for record in range(header.records):
                if not record % 4096:
                    progress(record / header.records)
                source.seek(header.position(record) + lists.offset)
                copy.write(source.read(header.record_bytes - lists.offset))
        yield path
    finally:
        path.unlink(missing_ok=True)
