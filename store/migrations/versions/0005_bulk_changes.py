"""Bulk changes"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("collections", sa.Column("converting_from", sa.BigInteger(), nullable=True))
    op.add_column("collections", sa.Column("converting_to", sa.Text(), nullable=True))
    op.add_column("collections", sa.Column("converting_since", sa.BigInteger(), nullable=True))
    op.create_table(
        "bulk_changes",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("collection", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("checkpoint", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_bulk_changes"),
    )
    op.create_table(
        "planned_batches",
        sa.Column("collection", sa.Text(), nullable=False),
        sa.Column("position", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("collection", "position", name="pk_planned_batches"),
    )
