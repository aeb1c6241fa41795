"""Writing a file whole or not at all, and saying why a file cannot be used."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.files import names
from ictoscope.files.sharing import ACCESS_DENIED, IN_USE, patiently


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` only if the block succeeds."""
    if objection := names.objection_to(path):
        raise IctoscopeError(f"{path} cannot be written: {objection}.")
    draft = names.reachable(path.parent / f".{secrets.token_hex(6)}.draft{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with patiently(lambda: draft.open("rb+")) as stream:  # Windows syncs no read-only handle
            os.fsync(stream.fileno())
        with suppress(OSError):  # what was private stays so
            if not (mode := path.stat().st_mode & 0o777) & 0o077:
                draft.chmod(mode)
        patiently(lambda: draft.replace(path), unless=lambda _: _is_fixed(path))
    except OSError as error:
        raise IctoscopeError(f"{path} cannot be written: {cause(error)}.") from error
    finally:
        with suppress(OSError):
            patiently(draft.unlink, unless=lambda _: not os.path.lexists(draft))


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        # A file's name may hold bytes that are no text.
        draft.write_text(text, encoding="utf-8", errors="replace", newline="")


def cause(error: OSError) -> str:
    """The system's reason for `error`, to end a sentence with."""
    code = getattr(error, "winerror", None)
    if code in IN_USE:
        return "another program is using it; try again when that has closed it"
    if code == ACCESS_DENIED and error.filename2:  # all that Windows says of an open target
        return "it is read-only or open in another program"
    if error.errno == errno.ENOENT and names.is_too_long(error.filename2 or error.filename or ""):
        return f"the path is longer than the {names.LONGEST_PATH} characters that Windows allows"
    # Windows has several wordings for a missing file, and gives them in the system's language.
    reason = os.strerror(error.errno) if error.errno == errno.ENOENT else error.strerror
    reason = reason or str(error)
    return reason[:1].lower() + reason[1:].rstrip(".")


def _is_fixed(path: Path) -> bool:
    """Whether it is a folder or read-only, which no waiting will change."""
    return os.path.isdir(path) or (os.path.lexists(path) and not os.access(path, os.W_OK))  # noqa: PTH112
