"""The table on one machine."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from daugia.store import Change, Check, Conflict, Delete, Item, Key, Page, Put, Unavailable, check_limits

_LAST_CHARACTER = "\U0010ffff"
_MOST_IN_A_COMMIT = 50  # writes; their values must fit into one statement
_SCRUB_WAITS_MS = 2000  # for a reader, while every writer waits too


class _Write:
    def __init__(self, changes: Sequence[Change]) -> None:
        self.changes, self.finished = changes, False
        self.error: Exception | None = None
        self.called = threading.Event()  # once it is finished, or is first in the line


class SqliteTable:
    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._writer, self._writing = self._connect(), threading.Lock()
        self._line: list[_Write] = []  # its first commits for those behind it
        self._lining_up = threading.Lock()
        with _our_errors():
            self._writer.execute("PRAGMA journal_mode = WAL")
            self._writer.execute("PRAGMA synchronous = FULL")  # an acknowledged write is on the disk
            self._writer.execute("PRAGMA secure_delete = ON")  # zeroes what is deleted; see `scrub`
            self._writer.execute(
                "CREATE TABLE IF NOT EXISTS items (partition TEXT, sort TEXT, version INTEGER NOT NULL,"
                " body TEXT NOT NULL, PRIMARY KEY (partition, sort))"
            )
        # Each read has a connection to itself, so that it waits neither for the disk nor for another read.
        self._idle_readers = [self._connect()]

    def get(self, key: Key) -> Item | None:
        rows = self._read("SELECT version, body FROM items WHERE partition = ? AND sort = ?", key)
        return Item(key, *rows[0]) if rows else None

    def write(self, changes: Sequence[Change]) -> None:
        """Writes that arrive during a commit share the next one, and so one wait for the disk."""
        check_limits(changes)
        if not changes:
            return
        mine = _Write(changes)
        with self._lining_up:
            self._line.append(mine)
            is_first = len(self._line) == 1
        if not is_first:
            mine.called.wait()
        if not mine.finished:
            self._commit_the_first()
        if mine.error:
            raise mine.error

    def page(
        self,
        partition: str,
        *,
        prefix: str = "",
        after: str | None = None,
        limit: int = 500,
        reverse: bool = False,
    ) -> Page:
        low, high = prefix, prefix + _LAST_CHARACTER
        if after:
            low, high = (low, min(high, after)) if reverse else (max(low, after + "\x01"), high)
        query = "SELECT sort, version, body FROM items WHERE partition = ? AND sort >= ? AND sort < ?"
        query += " ORDER BY sort DESC LIMIT ?" if reverse else " ORDER BY sort LIMIT ?"
        rows = self._read(query, (partition, low, high, limit + 1))
        items = [Item(Key(partition, sort), version, body) for sort, version, body in rows[:limit]]
        return Page(items, items[-1].key.sort if len(rows) > limit else None)

    def scan(self) -> Iterator[Item]:
        # One statement is one read transaction. On a connection of its own, it neither sees nor stops writes.
        with _our_errors(), closing(self._connect()) as database:
            rows = database.execute("SELECT partition, sort, version, body FROM items")
            yield from (Item(Key(partition, sort), version, body) for partition, sort, version, body in rows)

    def scan_is_snapshot(self) -> bool:
        return True

    def scrub(self) -> None:
        """Leaves no byte of what was deleted or replaced, in the log or in a page. Writers wait for it."""
        with self._writing, _our_errors(), closing(self._connect()) as database:
            _empty_log(database)  # first, so that a long reader costs no rewriting
            database.execute("VACUUM")
            _empty_log(database)

    def close(self) -> None:
        for each in (*self._idle_readers, self._writer):
            each.close()

    def _read(self, query: str, values: Sequence[object]) -> list[Any]:
        try:
            reader = self._idle_readers.pop()
        except IndexError:
            reader = self._connect()
        try:
            with _our_errors():
                return reader.execute(query, values).fetchall()
        finally:
            self._idle_readers.append(reader)

    def _commit_the_first(self) -> None:
        """Then wakes only those that it finished, and the next: each waking is a fight for the GIL."""
        group = self._line[:_MOST_IN_A_COMMIT]
        try:
            with self._writing, _our_errors():
                _commit(self._writer, group)
        except BaseException as error:
            for each in group:
                each.error = Unavailable(str(error))
            if not isinstance(error, Unavailable):
                raise
        finally:
            with self._lining_up:
                del self._line[: len(group)]
                following = self._line[:1]
            for each in group:
                each.finished = True
            for each in (*following, *group):
                each.called.set()

    def _connect(self) -> sqlite3.Connection:
        with _our_errors():
            return sqlite3.connect(self._path, isolation_level=None, timeout=30, check_same_thread=False)


@contextmanager
def _our_errors() -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        raise Unavailable(str(error)) from error


def _empty_log(database: sqlite3.Connection) -> None:
    database.execute(f"PRAGMA busy_timeout = {_SCRUB_WAITS_MS}")
    busy, *_ = database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    if busy:
        raise Unavailable("a reader, such as a backup, still needs the log")


def _commit(database: sqlite3.Connection, group: list[_Write]) -> None:
    """Each write is judged on its own, in order. In few statements, since each one lets go of the GIL."""
    with database:
        database.execute("BEGIN IMMEDIATE")
        versions = _versions(database, {change.key for each in group for change in each.changes})
        last: dict[Key, Put | Delete] = {}
        for each in group:
            if any(versions.get(change.key, 0) != change.expected for change in each.changes):
                each.error = Conflict()
                continue
            for change in each.changes:
                if not isinstance(change, Check):
                    versions[change.key] = change.expected + 1 if isinstance(change, Put) else 0
                    last[change.key] = change
        gone = [key for key, change in last.items() if isinstance(change, Delete)]
        if gone:
            database.executemany("DELETE FROM items WHERE partition = ? AND sort = ?", gone)
        if rows := [(*key, versions[key], put.body) for key, put in last.items() if isinstance(put, Put)]:
            places = ",".join(["(?,?,?,?)"] * len(rows))
            database.execute(f"INSERT OR REPLACE INTO items VALUES {places}", list(chain(*rows)))


def _versions(database: sqlite3.Connection, keys: set[Key]) -> dict[Key, int]:
    rows = database.execute(
        f"SELECT partition, sort, version FROM (VALUES {','.join(['(?,?)'] * len(keys))})"
        " CROSS JOIN items ON partition = column1 AND sort = column2",
        list(chain(*keys)),
    )
    return {Key(partition, sort): version for partition, sort, version in rows}
