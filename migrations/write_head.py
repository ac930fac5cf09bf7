"""Print head.sql: what the migrations make of an empty database. Run it with `make schema`."""

import duckdb

from fracimp_sql.engine import schema
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import literal


def script() -> str:
    connection = duckdb.connect()
    schema.migrate(Database(connection))
    lines = ["-- The current schema, as the migrations leave it. Written by `make schema`; do not edit."]
    for name, sql in connection.sql("select table_name, sql from duckdb_tables() order by table_name").fetchall():
        lines.append(sql.replace("(", "(\n    ", 1).replace(", ", ",\n    ").removesuffix(");") + "\n);")
        for row in sorted(connection.table(name).fetchall()):
            lines.append(f"INSERT INTO {name} VALUES ({', '.join(map(literal, row))});")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(script(), end="")
