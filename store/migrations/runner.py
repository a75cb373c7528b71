"""Brings an older data folder up to date, and refuses a newer one."""

from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import inspect, text

from mappings.refusal import Refusal
from store.database import Database, ReadTransaction

if TYPE_CHECKING:
    from alembic.config import Config

# Written here so that an ordinary start need not load Alembic. A test holds it to the newest migration.
HEAD = "0007"


def upgrade(database: Database, target: str = HEAD) -> None:
    with database.reading() as reading:
        revision = stored_revision(reading)
    if revision == target:
        return
    if revision and not _is_older(revision, target):
        raise Refusal(
            f"{database.place} was written by a newer Lianmu (format {revision}; this one knows up to {target}). "
            "Nothing was changed. Install the newer Lianmu."
        )
    from alembic import command

    # One transaction: a migration that fails or is killed leaves the folder as it was.
    with database.writing() as writing:
        command.upgrade(alembic_config(writing), target)


def _is_older(revision: str, target: str) -> bool:
    return revision.isdigit() and revision < target


def stored_revision(reading: ReadTransaction) -> str | None:
    if not inspect(reading.connection).has_table("alembic_version"):
        return None
    revision: str | None = reading.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def alembic_config(reading: ReadTransaction) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": reading.connection})
    # Alembic reads its options with configparser, to which a percent sign is special.
    script_location = str(Path(__file__).parent).replace("%", "%%")
    config.set_main_option("script_location", script_location)
    return config
