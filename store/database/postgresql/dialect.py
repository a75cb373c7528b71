"""Makes PostgreSQL hold and order what SQLite does: 64-bit integers, text in code point order, and NUL in text."""

from typing import Any

from psycopg import Connection
from psycopg.abc import Buffer
from psycopg.adapt import Dumper, Loader
from sqlalchemy import Column, Integer
from sqlalchemy.dialects import registry
from sqlalchemy.dialects.postgresql.base import PGTypeCompiler
from sqlalchemy.dialects.postgresql.psycopg import PGCompiler_psycopg, PGDialect_psycopg

from store.database.postgresql.errors import WrongEncoding

DRIVER = "postgresql+lianmu"
_SESSION_SETTINGS = {
    # Compiling takes longer than any of our queries.
    "jit": "off",
    "default_transaction_isolation": "read committed",
    # The session that holds a lock is idle.
    "idle_session_timeout": "0",
    # The locks of a machine that has vanished are let go within a minute.
    "tcp_keepalives_idle": "30",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "3",
    "tcp_user_timeout": "60000",
}
# Through pg_settings, so that a name which an older server lacks is passed over.
_SET_SESSION = (
    "SELECT set_config(name, value, false) FROM (VALUES {}) AS ours (name, value) JOIN pg_settings USING (name)"
)


class _TextDumper(Dumper):
    """PostgreSQL's text has no NUL. It is stored as the bytes 1 1, and U+0001 as 1 2, which keeps the order."""

    def dump(self, obj: str) -> bytes:
        return obj.encode().replace(b"\1", b"\1\2").replace(b"\0", b"\1\1")


class _TextLoader(Loader):
    def load(self, data: Buffer) -> str:
        text = str(data, "utf-8")
        if "\1" not in text:
            return text
        return text.replace("\1\1", "\0").replace("\1\2", "\1")


class _TypeCompiler(PGTypeCompiler):
    def visit_integer(self, type_: Any, **options: Any) -> str:
        return "BIGINT"

    def visit_text(self, type_: Any, **options: Any) -> str:
        is_column_definition = isinstance(options.get("type_expression"), Column)
        if is_column_definition:
            return 'TEXT COLLATE "C"'
        return "TEXT"


class _StatementCompiler(PGCompiler_psycopg):
    def render_bind_cast(self, type_: Any, dbapi_type: Any, sqltext: str) -> Any:
        # Cast to its column's type, a number that is too large would be an error, where it should match nothing.
        if isinstance(dbapi_type, Integer):
            return sqltext
        return super().render_bind_cast(type_, dbapi_type, sqltext)  # type: ignore[no-untyped-call]


class Dialect(PGDialect_psycopg):
    supports_statement_cache = True
    statement_compiler = _StatementCompiler
    type_compiler_cls = _TypeCompiler

    def connect(self, *arguments: Any, **options: Any) -> Any:
        # Transactions are begun by hand, each with its own isolation.
        connection = Connection.connect(*arguments, **options, autocommit=True)
        encoding = connection.info.parameter_status("server_encoding")
        if encoding != "UTF8":
            connection.close()
            raise WrongEncoding(f"its encoding is {encoding}, not UTF8")
        settings = ", ".join(f"('{name}', '{value}')" for name, value in _SESSION_SETTINGS.items())
        connection.execute(_SET_SESSION.format(settings))
        connection.adapters.register_dumper(str, _TextDumper)
        connection.adapters.register_loader("text", _TextLoader)
        return connection


registry.register(DRIVER.replace("+", "."), __name__, Dialect.__name__)
