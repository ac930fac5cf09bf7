"""Query a stored database."""

import pandas as pd

from fracimp_sql.engine.database import explained
from fracimp_sql.engine.storage import Target
from fracimp_sql.stored import reading


def query(db: Target, sql: str) -> pd.DataFrame:
    """The result of some SQL, or a whole view if `sql` is just its name. A database file is opened read-only."""
    with reading(db) as database, explained("query"):
        if sql.isidentifier():
            return database.read(sql)
        result = database.connection.sql(sql)
        return pd.DataFrame(None if result is None else result.df())
