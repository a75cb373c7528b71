"""Served digest"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("union_records", sa.Column("served_digest", sa.Text(), nullable=True))
