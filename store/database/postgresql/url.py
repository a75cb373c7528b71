"""Reads database_url. No message repeats it, since it may hold a password."""

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from mappings.refusal import Refusal

_SCHEMES = ("postgresql", "postgres", "postgresql+psycopg")
_FORM = "Write it as postgresql://user:password@host/database, with any @ in the password as %40."
# A server that has vanished is noticed within a minute. The URL can say otherwise.
_DEFAULTS = {
    "application_name": "lianmu",
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "tcp_user_timeout": "60000",
}


def read_address(text: str) -> URL:
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise Refusal(f"database_url is not a database's address. {_FORM}") from None
    if url.get_backend_name() == "sqlite":
        raise Refusal("database_url is only for PostgreSQL. Leave it out, and SQLite is kept in the data folder.")
    # After a stray @, the rest of a password would be taken for the host or the database, and be shown as such.
    is_cut_wrongly = "@" in f"{url.host}{url.database}{''.join(url.query)}"
    if url.drivername not in _SCHEMES or is_cut_wrongly:
        raise Refusal(f"database_url is not the address of a PostgreSQL database. {_FORM}")
    return url.set(query={**_DEFAULTS, **url.query, "client_encoding": "utf8"})


def place_of(url: URL) -> str:
    host = url.host or url.query.get("host") or "this machine"
    return f'PostgreSQL database "{url.database or url.username or ""}" on {host}'
