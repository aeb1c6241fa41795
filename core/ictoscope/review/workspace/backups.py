"""Copies of the workspace, and putting one in the place of a damaged workspace."""

import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from ictoscope.files import replacing
from ictoscope.files.sharing import patiently
from ictoscope.home import PRIVATE
from ictoscope.review.workspace.schema import FORMAT_VERSION, format_of

_LATEST_KEPT, _DAYS_KEPT = 5, 14
_STAMP = "%Y%m%d-%H%M%S-%f"
DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def code_of(error: sqlite3.Error) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def is_sound(path: Path) -> bool:
    """Whether this is a whole workspace. One in a newer format is not ours to judge."""
    try:
        with closing(sqlite3.connect(path, timeout=30)) as connection:
            version = format_of(connection)
            return version > FORMAT_VERSION or (
                version > 0
                and connection.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
                and not connection.execute(
                    "SELECT 1 FROM annotations WHERE NOT json_valid(body)"
                ).fetchone()
            )
    except UnicodeDecodeError:  # SQLite's complaint quoted the damaged bytes
        return False
    except sqlite3.DatabaseError as error:
        if code_of(error) in (*DAMAGE, sqlite3.SQLITE_ERROR):
            return False
        raise


class Backups:
    """Each is a whole database, named by the number of writes that it holds and by its time."""

    def __init__(self, workspace: Path) -> None:
        self._workspace = workspace
        self.folder = workspace.with_name("backups")

    def newest_first(self) -> list[Path]:
        return sorted(self.folder.glob(f"{'[0-9]' * 12}_*.sqlite"), reverse=True)

    def make(self, connection: sqlite3.Connection) -> Path | None:
        """Copy the workspace unless the newest backup is the same. Call it in a transaction."""
        prefix = f"{connection.execute('SELECT writes FROM state').fetchone()[0]:012}_"
        if any(path.name.startswith(prefix) for path in self.newest_first()[:1]):
            return None
        path = self.folder / f"{prefix}{datetime.now(UTC):{_STAMP}}.sqlite"
        self.folder.mkdir(PRIVATE, exist_ok=True)
        with replacing(path) as draft:
            with closing(sqlite3.connect(draft)) as copy:
                copy.execute("PRAGMA journal_mode = OFF")
                connection.backup(copy)
            if not is_sound(draft):  # or bad copies would push out the good ones
                raise OSError("the workspace is damaged")
        self._thin()
        return path

    def remove_all(self) -> None:
        for path in self.folder.glob("*"):
            patiently(partial(path.unlink, missing_ok=True))

    def set_aside(self) -> list[Path]:
        return sorted(self._workspace.parent.glob("damaged-*.sqlite"))

    def recover(self) -> str:
        """Set the workspace aside, restore the newest sound backup, and say what was done."""
        path, fate = self._workspace, "was missing"
        if path.exists():
            aside = path.with_name(f"damaged-{datetime.now(UTC):{_STAMP}}.sqlite")
            patiently(partial(path.rename, aside))
            fate = f"was damaged, and has been kept as {aside}"
            if (journal := Path(f"{path}-journal")).exists():
                patiently(partial(journal.rename, f"{aside}-journal"))
        for backup in self.newest_first():
            if is_sound(backup):
                with replacing(path) as draft:
                    draft.touch(0o600)
                    shutil.copyfile(backup, draft)
                made = datetime.fromtimestamp(backup.stat().st_mtime)
                return (
                    f"The workspace {fate}; the backup of {made:%Y-%m-%d %H:%M} has taken its"
                    " place, so any later edit is missing."
                )
            patiently(partial(backup.replace, backup.with_name(f"damaged-{backup.name}")))
        return f"The workspace {fate}; there was no backup, so an empty one has taken its place."

    def _thin(self) -> None:
        backups = self.newest_first()
        last_of_day = {path.name[13:21]: path for path in reversed(backups)}
        kept = {*backups[:_LATEST_KEPT], *list(last_of_day.values())[-_DAYS_KEPT:]}
        drafts = set(self.folder.glob(".*.draft.sqlite"))  # what a kill has left
        for path in set(backups) - kept | drafts:
            with suppress(OSError):  # one that another program has open goes next time
                path.unlink()
