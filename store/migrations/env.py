"""Run by Alembic, on the connection that `alembic_config` hands it."""

from alembic import context

from store.database.tables import metadata

connection = context.config.attributes["connection"]
if connection.dialect.name == "postgresql":
    from store.database.postgresql.clock import CREATE_CLOCK

    connection.exec_driver_sql(CREATE_CLOCK)

context.configure(connection=connection, target_metadata=metadata, transactional_ddl=True)
context.run_migrations()
