"""Copy the result tables to another database, in one transaction."""

from typing import Any

import pandas as pd
import pyarrow as pa
import sqlalchemy as sa

from fracimp_sql.engine.remote import remote_engine
from fracimp_sql.engine.storage import Target, reading
from fracimp_sql.outputs.result_views import result_tables
from fracimp_sql.stages.views import column_comments

_BATCH = 10_000


def _type(kind: pa.DataType) -> sa.types.TypeEngine[Any]:
    choices = [
        (pa.types.is_boolean, sa.Boolean), (pa.types.is_integer, sa.BigInteger), (pa.types.is_floating, sa.Double),
        (pa.types.is_decimal, sa.Numeric), (pa.types.is_timestamp, sa.DateTime), (pa.types.is_date, sa.Date),
    ]  # fmt: skip
    return next((make() for fits, make in choices if fits(kind)), sa.Text())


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
    # Emptying a table that still fits keeps its grants, and the views built on it.
    if [(c["name"], c["type"].python_type) for c in present] == [(c.name, c.type.python_type) for c in columns]:
        connection.execute(table.delete())
    else:
        table.drop(connection, checkfirst=True)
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
