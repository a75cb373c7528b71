"""The server's errors, as an operator can act on them."""

from sqlalchemy import URL
from sqlalchemy.exc import DBAPIError, OperationalError

from store.database.backend import StoreUnavailable
from store.database.postgresql.url import place_of

_OWN_DATABASE = "Give Lianmu an empty database that its role owns: see docs/postgresql.md."
_CONNECTION = "Check that the server is running, and the host, role, password and database in database_url."
_DAMAGE = "Read the server's log; if the database is damaged, restore a backup."
# By SQLSTATE, or by its class.
_CURES = {
    "25006": "Name the primary server in database_url, not a standby.",
    "3F000": _OWN_DATABASE,
    "42501": _OWN_DATABASE,
    "42P07": _OWN_DATABASE,
    "53": "Check the server's free disk space, memory and max_connections.",
    "54": "On PostgreSQL an id, a unique value, a link or a name can have about 2,600 bytes. Shorten it.",
    "XX": _DAMAGE,
}
# Where the server said nothing, since no connection was made.
_CURES_BY_WORDS = {"not UTF8": "Create one with: createdb --encoding UTF8 --template template0"}


def sqlstate(error: DBAPIError) -> str:
    return getattr(error.orig, "sqlstate", None) or ""


def explained(url: URL, error: DBAPIError, *, is_connecting: bool = False) -> StoreUnavailable | None:
    """Nothing, where the fault is the program's own."""
    # Later lines may quote a row, with its private fields.
    state, cause = sqlstate(error), " ".join(str(error.orig).partition("\n")[0].split()).rstrip(".")
    cure = _CURES.get(state) or _CURES.get(state[:2])
    if not cure and (is_connecting or error.connection_invalidated or isinstance(error, OperationalError)):
        cure = next((cure for words, cure in _CURES_BY_WORDS.items() if words in cause), _CONNECTION)
    if not cure:
        return None
    outcome = "That step was not made." if is_connecting else _outcome(error)
    return StoreUnavailable(f"{place_of(url)}: {cause}. {outcome} {cure}")


def _outcome(error: DBAPIError) -> str:
    was_cut_off_committing = error.connection_invalidated and error.statement is None
    return "That step may or may not have been saved." if was_cut_off_committing else "That step was undone."
