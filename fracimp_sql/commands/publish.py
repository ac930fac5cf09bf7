"""Copy the result tables to another database, in one transaction."""

from typing import Any

import pandas as pd
import pyarrow as pa
import sqlalchemy as sa

from fracimp_sql.engine.remote import remote_engine
from fracimp_sql.engine.storage import Target
from fracimp_sql.presentation.result_views import result_tables
from fracimp_sql.presentation.views import column_comments
from fracimp_sql.stored import reading

_BATCH = 10_000


def _type(kind: pa.DataType) -> sa.types.TypeEngine[Any]:
    choices = [
        (pa.types.is_boolean, sa.Boolean), (pa.types.is_integer, sa.BigInteger), (pa.types.is_floating, sa.Double),
        (pa.types.is_decimal, sa.Numeric), (pa.types.is_timestamp, sa.DateTime), (pa.types.is_date, sa.Date),
    ]  # fmt: skip
    return next((make() for fits, make in choices if fits(kind)), sa.Text())


def _extend(connection: sa.Connection, table: sa.Table, present: dict[str, sa.types.TypeEngine[Any]]) -> None:
    """Give a table the columns that it lacks. Dropping it would lose its grants, and fail under a view.

    A column that the results no longer have stays, empty. One of another type is made again.
    """
    # Alembic knows each dialect's way to alter a table. It is slow to import, and the first publishing needs none.
    from alembic.migration import MigrationContext
    from alembic.operations import Operations

    operations = Operations(MigrationContext.configure(connection))
    fold = str.lower if connection.dialect.name == "sqlite" else str
    types = {fold(name): kind for name, kind in present.items()}
    for column in table.columns:
        kind = types.get(fold(column.name))
        if kind is not None and _python_type(kind) is not column.type.python_type:
            operations.drop_column(table.name, column.name, schema=table.schema)
            kind = None
        if kind is None:
            added = sa.Column(column.name, column.type, comment=column.comment)
            operations.add_column(table.name, added, schema=table.schema)


def _python_type(kind: sa.types.TypeEngine[Any]) -> type | None:
    try:
        return kind.python_type
    except NotImplementedError:
        return None


def _replace(connection: sa.Connection, name: str, data: pa.Table, schema: str | None) -> None:
    comments = column_comments(name, data.column_names)
    keys = [f"c{n}" for n in range(data.num_columns)]
    columns = [
        sa.Column(f.name, _type(f.type), key=key, comment=comments[f.name])
        for key, f in zip(keys, data.schema, strict=True)
    ]
    table = sa.Table(name, sa.MetaData(), *columns, schema=schema)
    inspector = sa.inspect(connection)
    present = inspector.get_columns(name, schema) if inspector.has_table(name, schema) else []
    if present:
        _extend(connection, table, {column["name"]: column["type"] for column in present})
        connection.execute(table.delete())
    else:
        table.create(connection)
    for batch in data.rename_columns(keys).to_batches(_BATCH):
        if len(batch):
            connection.execute(table.insert(), batch.to_pylist())


def publish(db: Target, to: str, *, schema: str | None = None) -> pd.DataFrame:
    """Replace the result tables in the database at a SQLAlchemy URL. Returns each table's name and rows."""
    with reading(db) as database:
        tables = result_tables(database)
    with remote_engine(to) as engine, engine.begin() as connection:
        for name, data in tables.items():
            _replace(connection, name, data, schema)
    return pd.DataFrame({"table": list(tables), "rows": [len(data) for data in tables.values()]})
