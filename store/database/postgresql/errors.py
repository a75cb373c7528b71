"""The server's errors, as an operator can act on them."""

from psycopg import NotSupportedError
from sqlalchemy import URL
from sqlalchemy.exc import DBAPIError, OperationalError

from mappings.messages import Message
from store.database.backend import StoreUnavailable
from store.database.postgresql.url import describe_database

_USE_OWN_DATABASE = Message(
    "database.use_own_database", "Give Lianmu an empty database that its role owns: see docs/postgresql.md."
)
_CHECK_CONNECTION = Message(
    "database.check_connection",
    "Check that the server is running, and the host, role, password and database in database_url.",
)
_USE_UTF8 = Message("database.use_utf8", "Create one with: createdb --encoding UTF8 --template template0")
# By SQLSTATE, or by its class, which is its first two characters.
_CURES = {
    "25006": Message("database.use_primary", "Name the primary server in database_url, not a standby."),
    "3F000": _USE_OWN_DATABASE,
    "42501": _USE_OWN_DATABASE,
    "42P07": _USE_OWN_DATABASE,
    "53": Message("database.check_resources", "Check the server's free disk space, memory and max_connections."),
    "54": Message(
        "database.shorten_value",
        "On PostgreSQL an id, a unique value, a link or a name can have about 2,600 bytes. Shorten it.",
    ),
    "XX": Message("database.read_log", "Read the server's log; if the database is damaged, restore a backup."),
}


class WrongEncoding(NotSupportedError):
    """The database cannot hold every character."""


def sqlstate(error: DBAPIError) -> str:
    return getattr(error.orig, "sqlstate", None) or ""


def refusal_for(url: URL, error: DBAPIError, *, is_connecting: bool = False) -> StoreUnavailable | None:
    """None where the fault is the program's own."""
    cure = _find_cure(error, is_connecting)
    if cure is None:
        return None
    parts = {"place": describe_database(url), "cause": _cause_of(error), "cure": cure}
    was_cut_off_committing = error.connection_invalidated and error.statement is None
    if is_connecting:
        message = Message("database.not_connected", "%(place)s: %(cause)s. That step was not made. %(cure)s", **parts)
    elif was_cut_off_committing:
        message = Message(
            "database.commit_unknown",
            "%(place)s: %(cause)s. That step may or may not have been saved. %(cure)s",
            **parts,
        )
    else:
        message = Message("database.rolled_back", "%(place)s: %(cause)s. That step was undone. %(cure)s", **parts)
    return StoreUnavailable(message)


def _find_cure(error: DBAPIError, is_connecting: bool) -> Message | None:
    state = sqlstate(error)
    if state in _CURES:
        return _CURES[state]
    if state[:2] in _CURES:
        return _CURES[state[:2]]
    if isinstance(error.orig, WrongEncoding):
        return _USE_UTF8
    if is_connecting or error.connection_invalidated or isinstance(error, OperationalError):
        return _CHECK_CONNECTION
    return None


def _cause_of(error: DBAPIError) -> str:
    # Later lines may quote a row, with its private fields.
    first_line = str(error.orig).partition("\n")[0]
    return " ".join(first_line.split()).rstrip(".")
