"""Alembic's entry point. fracimp_sql.engine.schema supplies the connection."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    version_table=context.config.attributes["version_table"],
    version_table_pk=False,
)
with context.begin_transaction():
    context.run_migrations()
