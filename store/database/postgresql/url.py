"""Reads database_url. No message repeats it, since it may hold a password."""

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from mappings.messages import Message
from mappings.refusal import Refusal

_SCHEMES = ("postgresql", "postgres", "postgresql+psycopg")
_EXPECTED_FORM = "Write it as postgresql://user:password@host/database, with any @ in the password as %40."
# A server that has vanished is noticed within a minute. The URL can say otherwise.
_DEFAULT_OPTIONS = {
    "application_name": "lianmu",
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "tcp_user_timeout": "60000",
}


def parse_database_url(text: str) -> URL:
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise Refusal(f"database_url is not a database's address. {_EXPECTED_FORM}") from None
    if url.get_backend_name() == "sqlite":
        raise Refusal("database_url is only for PostgreSQL. Leave it out, and SQLite is kept in the data folder.")
    # After a stray @, the rest of a password would be taken for the host or the database, and be shown as such.
    has_stray_at_sign = any("@" in (part or "") for part in (url.host, url.database, *url.query))
    if url.drivername not in _SCHEMES or has_stray_at_sign:
        raise Refusal(f"database_url is not the address of a PostgreSQL database. {_EXPECTED_FORM}")
    return url.set(query={**_DEFAULT_OPTIONS, **url.query, "client_encoding": "utf8"})


def describe_database(url: URL) -> Message:
    name = url.database or url.username or ""
    host = url.host or url.query.get("host")
    if not host:
        return Message("database.local_place", 'PostgreSQL database "%(name)s" on this machine', name=name)
    return Message("database.place", 'PostgreSQL database "%(name)s" on %(host)s', name=name, host=str(host))
