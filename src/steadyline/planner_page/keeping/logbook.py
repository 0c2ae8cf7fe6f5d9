"""One line's steps in an SQLite file. What the disk refuses waits in memory, and is written with the next step."""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, Self

from filelock import FileLock, Timeout

from steadyline.formats.files import check_version
from steadyline.line import InputError

FORMAT_VERSION = 1
MOST_STEPS = 1_000
_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS cover (id INTEGER PRIMARY KEY, text TEXT)",
    "CREATE TABLE IF NOT EXISTS steps (number INTEGER PRIMARY KEY, action TEXT, digest TEXT)",
    "CREATE TABLE IF NOT EXISTS parts (digest TEXT PRIMARY KEY, packed BLOB)",
    "CREATE TABLE IF NOT EXISTS uses (step INTEGER, digest TEXT, PRIMARY KEY (digest, step)) WITHOUT ROWID",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)


class Part(NamedTuple):
    """A text, which is stored once however many steps use it."""

    digest: str
    packed: bytes

    @classmethod
    def of(cls, text: str) -> Self:
        return cls(digest_of(data := text.encode()), zlib.compress(data, 1))


class Entry(NamedTuple):
    """A step: what led to it, and the digest of its own part."""

    action: str
    digest: str


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Logbook:
    """`entries` are by their numbers, which have no gaps. One server at a time has it open."""

    def __init__(self, path: Path) -> None:
        self.path, self.entries = path, dict[int, Entry]()
        self._lock = FileLock(path.with_suffix(".lock"), blocking=False, thread_local=False)
        self._database: sqlite3.Connection | None = None
        self._unwritten: dict[int, Sequence[Part]] = {}

    @property
    def is_behind(self) -> bool:
        return bool(self._unwritten)

    def load(self) -> str:
        """Returns the cover."""
        with _reading(self.path):
            cover = _cover(database := self._opened())
            rows = database.execute("SELECT number, action, digest FROM steps ORDER BY number")
            self.entries = {number: Entry(action, digest) for number, action, digest in rows}
        return cover

    def text_of(self, digest: str) -> str:
        waiting = (part.packed for parts in self._unwritten.values() for part in parts if part.digest == digest)
        with _reading(self.path):
            if (packed := next(waiting, None)) is None:
                [[packed]] = self._opened().execute("SELECT packed FROM parts WHERE digest = ?", [digest])
            return zlib.decompress(packed).decode()

    def put(self, number: int, action: str, parts: Sequence[Part], keeps_later: bool = False) -> None:
        """The first part is the step's own, and the others are those that it names."""
        self.entries[number], self._unwritten[number] = Entry(action, parts[0].digest), parts
        last = max(self.entries) if keeps_later else number
        for gone in [other for other in self.entries if not last - MOST_STEPS <= other <= last]:
            del self.entries[gone]
            self._unwritten.pop(gone, None)

    def write(self, cover: str) -> None:
        """All or nothing. Raises InputError, whose cause is the system's."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with (database := self._opened()):
                database.execute("BEGIN IMMEDIATE")
                for statement in _SCHEMA:
                    database.execute(statement)
                database.execute("REPLACE INTO cover VALUES (0, ?)", [cover])
                self._write_steps(database)
        except (OSError, sqlite3.Error) as error:
            cause = str(getattr(error, "strerror", None) or error).lower()
            raise InputError(cause, file=str(self.path.parent)) from None
        self._unwritten.clear()

    def _write_steps(self, database: sqlite3.Connection) -> None:
        ends = min(self.entries), max(self.entries)
        gone = database.execute("DELETE FROM steps WHERE number NOT BETWEEN ? AND ?", ends).rowcount
        for number, parts in self._unwritten.items():
            gone += database.execute("DELETE FROM steps WHERE number = ?", [number]).rowcount
            database.execute("INSERT INTO steps VALUES (?, ?, ?)", (number, *self.entries[number]))
            database.execute("DELETE FROM uses WHERE step = ?", [number])
            for part in parts:
                database.execute("INSERT OR IGNORE INTO uses VALUES (?, ?)", (number, part.digest))
                if not database.execute("SELECT 1 FROM parts WHERE digest = ?", [part.digest]).fetchone():
                    database.execute("INSERT INTO parts VALUES (?, ?)", part)
        if gone:
            database.execute("DELETE FROM uses WHERE step NOT BETWEEN ? AND ?", ends)
            database.execute("DELETE FROM parts WHERE digest NOT IN (SELECT digest FROM uses)")

    def close(self) -> None:
        """It opens again when it is needed."""
        if self._database:
            self._database.close()
        self._database = None
        self._lock.release(force=True)

    def delete(self) -> None:
        with _reading(self.path):
            self._take_lock()
            self.close()
            self.path.unlink()
        with suppress(OSError):
            self.path.with_suffix(".lock").unlink()

    def _take_lock(self) -> None:
        try:
            self._lock.acquire()
        except Timeout:
            raise InputError("another `steadyline open` has this line: close it there first", kind="conflict") from None

    def _opened(self) -> sqlite3.Connection:
        if self._database is None:
            self._take_lock()
            # Requests come from many threads, which take turns by the editor's lock.
            self._database = sqlite3.connect(self.path, isolation_level=None, check_same_thread=False)
        return self._database


def cover_at(path: Path) -> str:
    """Also of a logbook that another server has open."""
    with _reading(path), closing(sqlite3.connect(path)) as database:
        return _cover(database)


def _cover(database: sqlite3.Connection) -> str:
    check_version(database.execute("PRAGMA user_version").fetchone()[0], FORMAT_VERSION)
    [[text]] = database.execute("SELECT text FROM cover")
    return str(text)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, sqlite3.Error, zlib.error, ValueError) as error:
        raise InputError(f"cannot be used: {getattr(error, 'strerror', None) or error}", file=str(path)) from None
