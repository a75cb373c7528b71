"""What an index is made from, and how its position compares with the database's."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from sqlalchemy import ColumnElement, Table, func, select

from mappings import characters
from store.database import ReadTransaction
from store.index.engine import Changes, Position, Replacement, SearchUnavailable
from store.versions import code_version

# Every index is also made by these.
_COMMON_MODULES = ("store.index.tokens", "store.index.tantivy.documents", "store.index.elasticsearch.documents")


@dataclass(frozen=True)
class Feed:
    """Each row of `table` is a document. Its `id` is the document's number, and `change_id` its last change."""

    name: str
    table: Table
    facets: tuple[str, ...]
    # The documents of the rows that meet a condition.
    documents: Callable[[ReadTransaction, ColumnElement[bool]], Changes]
    # The modules that decide what a document holds. When their code changes, the index is built again.
    modules: tuple[str, ...]

    def position(self, reading: ReadTransaction) -> Position:
        """Where an index stands that lacks nothing. The last two words of its version name the database."""
        code = code_version(*_COMMON_MODULES, *self.modules)
        # What else its documents are made with, where that has changed too much to be followed.
        code += reading.fact(edition_fact(self.name)) or ""
        database_id = reading.fact("database_id")
        generation = reading.fact(f"generation {self.name}")
        latest_change = reading.number(select(func.max(self.table.c.change_id)))
        return Position(f"{code} {characters.version()} {database_id} {generation}", latest_change)

    def last_number(self, reading: ReadTransaction) -> int:
        return reading.number(select(func.max(self.table.c.id)))

    def changed_after(self, reading: ReadTransaction, change: int) -> Changes:
        return self.documents(reading, self.table.c.change_id > change)

    def count_changed_after(self, reading: ReadTransaction, change: int, limit: int) -> int:
        changed = select(self.table.c.id).where(self.table.c.change_id > change).limit(limit)
        return reading.number(select(func.count()).select_from(changed.subquery()))

    def numbered(self, reading: ReadTransaction, after: int, through: int) -> Changes:
        """Less those that are gone, which a new index never had."""
        for number, document in self.documents(reading, self.table.c.id.between(after + 1, through)):
            if document:
                yield number, document


def edition_fact(index_name: str) -> str:
    """A new value of this fact makes the index outdated."""
    return f"edition {index_name}"


def is_of_same_database(indexed: Position, latest: Position) -> bool:
    """Whether a number means the same record in both."""
    return _database_of(indexed) == _database_of(latest)


def covers(indexed: Position | None, latest: Position) -> bool:
    """Whether an index has every change up to that one, whichever code built it."""
    return indexed is not None and is_of_same_database(indexed, latest) and indexed.change >= latest.change


def as_outdated(position: Position) -> Position:
    """For an index that holds documents by more than one version of the code, and so is of none."""
    return replace(position, version=" ".join(["outdated", *_database_of(position)]))


def database_id_of(position: Position) -> str:
    return _database_of(position)[0]


def can_resume(replacement: Replacement, latest: Position) -> bool:
    return replacement.position.version == latest.version and replacement.position.change <= latest.change


def check_database_id(indexed: Position, reading: ReadTransaction) -> None:
    if database_id_of(indexed) != reading.fact("database_id"):
        raise SearchUnavailable(
            "Search is unavailable: the index in Elasticsearch was built from another database. Give this "
            'installation its own elasticsearch_prefix, or run "lianmu reindex" to replace that index.'
        )


def _database_of(position: Position) -> list[str]:
    """The database's id, and how often its rows were numbered anew."""
    return position.version.split()[-2:]
