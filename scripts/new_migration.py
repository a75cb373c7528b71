"""Drafts a migration from what changed in the tables: python scripts/new_migration.py "What it does"."""

import sys
import tempfile
from pathlib import Path

from alembic import command

from store.database import Database
from store.migrations.runner import alembic_config, stored_revision


def main(message: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        database = Database(Path(folder))
        with database.writing() as writing:
            config = alembic_config(writing)
            command.upgrade(config, "head")
            latest = int(stored_revision(writing) or 0)
            number = f"{latest + 1:04}"
            command.revision(config, message, autogenerate=True, rev_id=number)
        database.close()
    print(f"Read the draft, then set HEAD to {number} in store/migrations/runner.py.")


if __name__ == "__main__":
    main(sys.argv[1])
