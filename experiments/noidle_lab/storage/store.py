"""Every run ever made under one `--out`, in SQLite. Runs are only added, never changed.

The journal is SQLite's classic one, since its write-ahead log fails on network file systems.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from noidle import InputError
from noidle_lab.planning.tasks import Answer, Task
from noidle_lab.storage.store_faults import damaged, guarded

# Answers of version 1 have no order, trace or proof. Version 3 added more fields to an answer,
# and a second line to a machine's description: the record of what the run loaded.
FORMAT_VERSION = 3
_APPLICATION_ID = int.from_bytes(b"nidl", "big")
_SCHEMA = (
    "CREATE TABLE machines (id INTEGER PRIMARY KEY, description TEXT NOT NULL UNIQUE)",
    "CREATE TABLE runs (id INTEGER PRIMARY KEY, question TEXT NOT NULL, version TEXT NOT NULL,"
    " machine INTEGER NOT NULL, answer TEXT NOT NULL, checksum INTEGER NOT NULL)",
    "CREATE TABLE fresh_passes (experiments TEXT PRIMARY KEY, after_run INTEGER NOT NULL)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)
_ROWS_PER_READ = 20_000


class Stored(NamedTuple):
    """An answer, the version of its algorithm, and as JSON its machine and what it loaded."""

    answer: Answer
    version: str
    machine: str
    loaded: str = ""


class Store:
    def __init__(self, path: Path, *, create: bool) -> None:
        """Without `create`, a store that does not exist yet reads as empty."""
        self._path = path
        target = path if create or guarded(self._path, path.exists) else ":memory:"
        self._db = guarded(
            self._path, lambda: sqlite3.connect(target, timeout=0.2, isolation_level=None)
        )
        try:
            if guarded(self._path, self._is_blank):
                if not create:
                    self._db.close()
                    self._db = sqlite3.connect(":memory:", isolation_level=None)
                self._write(self._create)
            for _ in self._checked_runs(0):  # damage must show before anything is written
                pass
            self._data_version = self._read("PRAGMA data_version")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._db.close()

    def add(self, runs: Sequence[tuple[Task, Stored]]) -> None:
        def insert() -> None:
            # The whole migration. It commits with the first new answers, or not at all.
            if self._db.execute("PRAGMA user_version").fetchone()[0] < FORMAT_VERSION:
                self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            places = {}
            for place in {(stored.machine, stored.loaded) for _, stored in runs}:
                text = ("\n".join(place),)
                self._db.execute("INSERT OR IGNORE INTO machines VALUES (NULL, ?)", text)
                query = "SELECT id FROM machines WHERE description = ?"
                (places[place],) = self._db.execute(query, text).fetchone()
            self._db.executemany(
                "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?)",
                (
                    _row(task.question, each, places[each.machine, each.loaded])
                    for task, each in runs
                ),
            )

        if runs:
            self._write(insert)

    def history(self, wanted: Mapping[str, int]) -> dict[str, list[Stored]]:
        """The answers to these questions, oldest first, each from after the run with that id."""
        found: dict[str, list[Stored]] = {}
        # One pass over all runs needs no index, which would slow every write.
        for rows in self._checked_runs(min(wanted.values())) if wanted else ():
            machines = self._read("SELECT id, description FROM machines")
            places = {number: text.split("\n") for number, text in machines}
            for number, question, version, machine, answer, _ in rows:
                if number > wanted.get(question, number):
                    stored = Stored(Answer(**json.loads(answer)), version, *places[machine])
                    found.setdefault(question, []).append(stored)
        return found

    def last_run(self) -> int:
        return int(self._read("SELECT coalesce(max(id), 0) FROM runs")[0][0])

    def questions(self, after_run: int) -> set[str]:
        return {row[0] for row in self._read("SELECT question FROM runs WHERE id > ?", after_run)}

    def digest(self, last_run: int) -> str:
        """Tells the runs up to this one from those of another store."""
        query = "SELECT count(*), sum(checksum) FROM runs WHERE id <= ?"
        return str(self._read(query, last_run)[0])

    def was_changed_by_others(self) -> bool:
        """Since it was opened."""
        return self._read("PRAGMA data_version") != self._data_version

    def unfinished_fresh_pass(self, experiments: str) -> int | None:
        """The last run from before an interrupted `--fresh` of these experiments, if any."""
        rows = self._read("SELECT after_run FROM fresh_passes WHERE experiments = ?", experiments)
        return int(rows[0][0]) if rows else None

    def begin_fresh_pass(self, experiments: str, after_run: int) -> None:
        query = "INSERT OR REPLACE INTO fresh_passes VALUES (?, ?)"
        self._write(lambda: self._db.execute(query, (experiments, after_run)))

    def end_fresh_pass(self, experiments: str) -> None:
        if self.unfinished_fresh_pass(experiments) is not None:
            query = "DELETE FROM fresh_passes WHERE experiments = ?"
            self._write(lambda: self._db.execute(query, (experiments,)))

    def _checked_runs(self, after_run: int) -> Iterator[list[Any]]:
        """In pieces, so that another command never waits long to write."""
        query = f"SELECT * FROM runs WHERE id > ? ORDER BY id LIMIT {_ROWS_PER_READ}"
        while rows := self._read(query, after_run):
            machines = {machine for (machine,) in self._read("SELECT id FROM machines")}
            for _, question, version, machine, answer, checksum in rows:
                if checksum != _checksum(question, version, answer) or machine not in machines:
                    raise damaged(self._path, "a run fails its checksum")
            yield rows
            after_run = rows[-1][0]

    def _is_blank(self) -> bool:
        application, version, tables = self._db.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if (application, version, tables) == (0, 0, 0):
            if self._path.exists() and self._path.stat().st_size == 1:  # SQLite calls that blank
                raise damaged(self._path, "it is cut off")
            return True
        if application != _APPLICATION_ID:
            raise damaged(self._path, "it is some other database")
        if version > FORMAT_VERSION:
            raise InputError(
                f"{self._path}: written by a newer version of noidle (format {version}; this one "
                f"reads {FORMAT_VERSION}). It was left as it is; upgrade, or choose another --out."
            )
        if self._db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise damaged(self._path, "it fails SQLite's check")
        return False

    def _create(self) -> None:
        if self._is_blank():  # another command may have come first
            for statement in _SCHEMA:
                self._db.execute(statement)

    def _read(self, query: str, *arguments: object) -> list[Any]:
        return guarded(self._path, lambda: self._db.execute(query, arguments).fetchall())

    def _write(self, change: Callable[[], object]) -> None:
        def transaction() -> None:
            with self._db:
                self._db.execute("BEGIN IMMEDIATE")
                change()

        guarded(self._path, transaction)


def _row(question: str, stored: Stored, machine: int) -> tuple[str, str, int, str, int]:
    fields = stored.answer._asdict().items()
    answer = json.dumps({name: value for name, value in fields if value not in (None, "")})
    checksum = _checksum(question, stored.version, answer)
    return question, stored.version, machine, answer, checksum


def _checksum(question: str, version: str, answer: str) -> int:
    return zlib.crc32(f"{question} {version} {answer}".encode())
