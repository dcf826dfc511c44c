"""Finished jobs by key, in SQLite: each is stored whole or not at all, whatever ends the run."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from smsbench.errors import FileError
from smsbench.experiment.batch.lock import has_record_locks

_FORMAT = 1


class Store:
    """No connection stays open, so a forked worker never inherits one.

    On a file system without locks, only the runner that `is_claimed` speaks for may write.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_claimed = False

    def load(self) -> dict[str, str]:
        """Creates nothing."""
        if not self.path.exists():
            return {}
        with self._transaction() as database:
            if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'jobs'").fetchone():
                return {}
            return dict(database.execute("SELECT key, record FROM jobs"))

    def save(self, records: dict[str, str]) -> None:
        with self._transaction() as database:
            database.execute("CREATE TABLE IF NOT EXISTS jobs (key TEXT PRIMARY KEY, record TEXT)")
            database.executemany("INSERT OR REPLACE INTO jobs VALUES (?, ?)", records.items())
            database.execute(f"PRAGMA user_version = {_FORMAT}")

    def forget(self, keys: list[str]) -> None:
        with self._transaction() as database:
            database.executemany("DELETE FROM jobs WHERE key = ?", [(key,) for key in keys])

    def _address(self) -> str:
        address = self.path.absolute().as_uri()
        if has_record_locks(self.path if self.path.exists() else self.path.with_name(".lock")):
            return address
        return f"{address}?nolock=1&mode={'rwc' if self.is_claimed else 'ro'}"

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with (
                closing(sqlite3.connect(self._address(), timeout=60, uri=True)) as database,
                database,
            ):
                if database.execute("PRAGMA user_version").fetchone()[0] > _FORMAT:
                    raise FileError(self.path, "a later smsbench wrote this store; upgrade")
                yield database
        except sqlite3.OperationalError as error:
            advice = "once that is mended, the same command carries on"
            raise FileError(self.path, f"{error}; {advice}") from error
        except sqlite3.DatabaseError as error:
            raise FileError(self.path, f"{error}; move it away to run all jobs again") from error
