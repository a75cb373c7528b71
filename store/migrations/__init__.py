"""Alembic migrations. docs/development.md says how to add one."""
