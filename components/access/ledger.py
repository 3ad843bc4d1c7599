"""Sessions and wrong guesses, in an SQLite file that all worker processes share."""

import hashlib
import os
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from data import DataError

SESSION_SECONDS = 12 * 3600
FREE_GUESSES = 5
# After the free guesses, the wait in seconds doubles with each wrong one.
_FIRST_WAIT = 5
_LONGEST_WAIT = 300
_MOST_DOUBLINGS = 10
_FORGOTTEN_SECONDS = 3600
_TABLES = """
CREATE TABLE IF NOT EXISTS secret (id INTEGER PRIMARY KEY, value TEXT);
CREATE TABLE IF NOT EXISTS sessions (name TEXT PRIMARY KEY, ends REAL);
CREATE TABLE IF NOT EXISTS guesses (client TEXT PRIMARY KEY, wrong INTEGER, next REAL);
"""


@dataclass(frozen=True)
class Ledger:
    path: Path

    @classmethod
    def of(cls, data_folder: Path) -> "Ledger":
        """The ledger of a data folder.

        Its file is kept elsewhere, because the data folder may be read-only or be handed on.
        """
        chosen = os.environ.get("VARPRISM_STATE_DIR")
        folder = Path(chosen or platformdirs.user_cache_path("VaRprism", appauthor=False))
        name = hashlib.sha256(os.fsencode(data_folder.resolve())).hexdigest()[:12]
        return cls(folder.absolute() / f"{name}.sqlite")

    def secret(self) -> str:
        """The signing key. The first worker to ask makes it."""
        with self._open() as database:
            if (row := database.execute("SELECT value FROM secret").fetchone()) is None:
                database.execute(
                    "INSERT OR IGNORE INTO secret VALUES (1, ?)", [secrets.token_hex()]
                )
                row = database.execute("SELECT value FROM secret").fetchone()
            return row[0]

    def begin_session(self) -> str:
        name, now = secrets.token_hex(16), time.time()
        with self._open() as database:
            database.execute("DELETE FROM sessions WHERE ends < ?", [now])
            database.execute("INSERT INTO sessions VALUES (?, ?)", [name, now + SESSION_SECONDS])
        return name

    def has_session(self, name: str) -> bool:
        with self._open() as database:
            question = "SELECT 1 FROM sessions WHERE name = ? AND ends > ?"
            return database.execute(question, [name, time.time()]).fetchone() is not None

    def end_session(self, name: str) -> None:
        with self._open() as database:
            database.execute("DELETE FROM sessions WHERE name = ?", [name])

    def attempt(self, client: str, *, right: bool) -> float:
        """Record a guess at a password, and return the seconds that the client must still wait.

        If the result is above zero, the guess came too early and must be refused, right or wrong.
        A right guess does not reset the count of wrong ones. Otherwise a viewer could reset it by
        signing in between guesses at the editors' password.
        """
        with self._open() as database:
            database.execute("BEGIN IMMEDIATE")  # so that parallel guesses are counted in turn
            now = time.time()
            database.execute("DELETE FROM guesses WHERE next < ?", [now - _FORGOTTEN_SECONDS])
            found = database.execute("SELECT wrong, next FROM guesses WHERE client = ?", [client])
            wrong, allowed = found.fetchone() or (0, now)
            if wrong >= FREE_GUESSES and allowed > now:
                return allowed - now
            if not right:
                row = [client, wrong + 1, now + _wait_after(wrong + 1)]
                database.execute("INSERT OR REPLACE INTO guesses VALUES (?, ?, ?)", row)
            return 0

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        """Connect anew for each use, which still works after a fork or if the file was deleted."""
        try:
            if not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
                self.path.touch(mode=0o600)
            with closing(sqlite3.connect(self.path)) as database, database:
                database.executescript(_TABLES)
                yield database
        except (OSError, sqlite3.Error) as error:
            raise DataError(
                f"Cannot keep sign-ins in {self.path}: {error}. Set VARPRISM_STATE_DIR to a "
                "writable folder on a local disk."
            ) from None


def _wait_after(wrong_guesses: int) -> int:
    """The seconds that a client must wait after so many wrong guesses."""
    if wrong_guesses < FREE_GUESSES:
        return 0
    doublings = min(wrong_guesses - FREE_GUESSES, _MOST_DOUBLINGS)
    return min(_FIRST_WAIT * 2**doublings, _LONGEST_WAIT)
