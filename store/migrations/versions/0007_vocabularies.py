"""Loaded vocabularies, and corrections of links"""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("authorities", sa.Column("vocabulary_id", sa.BigInteger(), nullable=False, server_default="0"))
    op.create_index("ix_authorities_vocabulary_id_id", "authorities", ["vocabulary_id", "id"])
    op.create_table(
        "vocabularies",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("terms", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("loaded_at", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_vocabularies"),
        sa.UniqueConstraint("name", name="uq_vocabularies_name"),
    )
    op.create_table(
        "corrections",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("record_id", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.Column("concept_id", sa.Text(), nullable=False),
        sa.Column("is_linked", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("qualifier", sa.Text(), nullable=True),
        sa.Column("made_by", sa.Text(), nullable=False),
        sa.Column("made_at", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_corrections"),
    )
    op.create_table(
        "relinkings",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.Column("is_applied", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_relinkings"),
    )
    # The entries that there are become concepts. Where there is no revision, none is looked for.
    note_revision = sa.text(
        "INSERT INTO facts (name, value) SELECT 'vocabulary_revision', :revision "
        "WHERE EXISTS (SELECT 1 FROM authorities)"
    )
    op.execute(note_revision.bindparams(revision=f"- {secrets.token_hex(8)} -"))
