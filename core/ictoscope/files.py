"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ictoscope.errors import IctoscopeError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which takes the place of `path` only if the block succeeds."""
    draft = path.parent / f".{secrets.token_hex(6)}.draft{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        with suppress(OSError):  # what was private stays so
            if not (mode := path.stat().st_mode & 0o777) & 0o077:
                draft.chmod(mode)
        draft.replace(path)
    except OSError as error:
        raise IctoscopeError(f"{path} cannot be written: {cause(error)}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        # A file's name may hold bytes that are no text.
        draft.write_text(text, encoding="utf-8", errors="replace", newline="")


def cause(error: OSError) -> str:
    """The system's reason for `error`, to end a sentence with."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:].rstrip(".")
