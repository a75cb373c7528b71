"""The last change that took something of a publication from the public"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("publications", sa.Column("taken_back_id", sa.BigInteger(), nullable=False, server_default="0"))
    # Any earlier change may have.
    op.execute("UPDATE publications SET taken_back_id = change_id")
    op.create_index("ix_publications_taken_back_id", "publications", ["taken_back_id"])
