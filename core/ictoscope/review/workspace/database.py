"""The workspace's SQLite file: opening it safely, and transactions from any thread."""

import shutil
import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause
from ictoscope.files.sharing import patiently
from ictoscope.home import make_private
from ictoscope.review.workspace.backups import DAMAGE, Backups, code_of, is_sound
from ictoscope.review.workspace.schema import FORMAT_VERSION, format_of, upgrade

FILE_NAME = "workspace.sqlite"
GONE = "This recording has been deleted from the workspace; open it again to mark it."
_PATIENCE_S = 30.0
# A rollback journal, because WAL works neither on a network drive nor on a full disk.
_PRAGMAS = ("journal_mode = TRUNCATE", "synchronous = FULL", "fullfsync = ON", "foreign_keys = ON",
            "secure_delete = ON")  # fmt: skip
_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk is full or has failed",
    sqlite3.SQLITE_BUSY: "another window has kept it busy for too long",
    sqlite3.SQLITE_READONLY: "it is read-only, or has been moved",
    sqlite3.SQLITE_CANTOPEN: "its folder is read-only or out of reach",
    sqlite3.SQLITE_CONSTRAINT: "that recording or patient has been deleted from it",
    **dict.fromkeys(DAMAGE, "it is damaged, and Ictoscope must be restarted to restore a backup"),
}


class WorkspaceError(IctoscopeError):
    """The workspace cannot be read or written. What was in it is as it was."""


class Database:
    """One connection, which threads take in turn. `notices` tell of a recovery at opening."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / FILE_NAME
        self.backups = Backups(self.path)
        self.notices: list[str] = []
        self._lock = threading.RLock()
        with self._explained("opened"):
            make_private(folder)
            with self._alone():
                self._recover()
                if not self.path.exists():  # SQLite gives its journal the same permissions
                    self.path.touch(0o600)
                self._connection = self._connect()
                try:
                    self._prepare()
                except BaseException:
                    self._connection.close()
                    raise
        self._data_version = self.value("PRAGMA data_version")

    def rows(self, query: str, *values: object) -> list[Any]:
        with self._lock, self._explained("read"):
            return self._connection.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(query, *values)
        return rows[0][0] if rows else None

    def write(self, statement: str, *values: object) -> None:
        with self.writing() as connection:
            connection.execute(statement, values)

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the block is on disk when it ends, or none of it. It may be nested."""
        with self._lock, self._explained("written"):
            if self._connection.in_transaction:
                yield self._connection
                return
            with self._transaction("IMMEDIATE"):
                yield self._connection
                self._connection.execute("UPDATE state SET writes = writes + 1")

    def changed_elsewhere(self) -> bool:
        with self._lock:
            before, self._data_version = self._data_version, self.value("PRAGMA data_version")
            return bool(before != self._data_version)

    def back_up(self) -> Path | None:
        # A connection of its own, so that other threads can go on reading meanwhile.
        with self._explained("backed up"), self._alone(), closing(self._connect()) as connection:
            connection.execute("BEGIN")
            return self.backups.make(connection)

    def purge_later(self, folders: Iterable[str]) -> None:
        """Note, with a deletion, what `purge` must remove, so that a kill only delays it."""
        with self.writing() as connection:
            connection.executemany("REPLACE INTO purges VALUES (?)", [(f,) for f in folders])

    def purge(self) -> None:
        """Remove the noted folders, and every backup from before the deletion."""
        folders = [folder for (folder,) in self.rows("SELECT folder FROM purges")]
        if not folders:
            return
        with self._explained("cleared of what was deleted"), self._alone():
            for folder in folders:
                with suppress(FileNotFoundError):
                    patiently(partial(shutil.rmtree, self.folder / folder))
            self.backups.remove_all()
        with self.writing() as connection:
            connection.executemany("DELETE FROM purges WHERE folder = ?", [(f,) for f in folders])
        self.back_up()

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(
            self.path, timeout=_PATIENCE_S, isolation_level=None, check_same_thread=False
        )

    def _recover(self) -> None:
        if self.path.exists() and is_sound(self.path):
            return
        # An empty file with no backup is what a kill leaves of the very first start.
        if self.backups.newest_first() or (self.path.exists() and self.path.stat().st_size):
            self.notices.append(self.backups.recover())

    def _prepare(self) -> None:
        version = format_of(self._connection)
        if version > FORMAT_VERSION:
            raise WorkspaceError(
                f"The workspace in {self.folder} was made by a newer version of Ictoscope, and has"
                " been left as it is."
            )
        for pragma in _PRAGMAS:
            self._connection.execute(f"PRAGMA {pragma}")
        if version < FORMAT_VERSION:
            if version:
                self.backups.make(self._connection)
            with self._transaction("IMMEDIATE"):
                upgrade(self._connection)

    @contextmanager
    def _transaction(self, kind: str) -> Iterator[None]:
        self._connection.execute(f"BEGIN {kind}")
        try:
            yield
            self._connection.commit()
        finally:
            self._connection.rollback()  # nothing to do after a commit

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """Keep other windows from creating, restoring or backing up at the same moment."""
        path = self.folder / "workspace.lock"
        with closing(sqlite3.connect(path, timeout=_PATIENCE_S, isolation_level=None)) as lock:
            try:
                lock.execute("PRAGMA journal_mode = OFF")
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.DatabaseError as error:
                if code_of(error) == sqlite3.SQLITE_BUSY:  # any other fault must not bar the way
                    raise
            yield

    @contextmanager
    def _explained(self, done: str) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, OSError, UnicodeEncodeError) as error:
            if isinstance(error, OSError):
                why = cause(error)
            elif isinstance(error, UnicodeEncodeError):
                why = "the text holds a character that is not valid"
            else:
                why = _CAUSES.get(code_of(error)) or str(error).rstrip(".")
            message = f"The workspace in {self.folder} cannot be {done}: {why}."
            raise WorkspaceError(message) from error
