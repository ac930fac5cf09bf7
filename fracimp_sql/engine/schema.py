"""The stored schema's version, and its Alembic migrations."""

from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import resource
from fracimp_sql.errors import InputError

VERSION_TABLE = "fi_schema_version"


def revisions() -> list[str]:
    """Revision ids, oldest first. They are the files' prefixes, so that reading them needs no Alembic."""
    return sorted(path.name.partition("_")[0] for path in (resource("migrations") / "versions").glob("*.py"))


def stored_revision(db: Database, name: str) -> str | None:
    """The revision of a database; None if it holds no run. One from a later release is refused."""
    if VERSION_TABLE not in {row[0] for row in db.rows("engine/objects")}:
        return None
    revision = str(db.value("engine/select", relation=VERSION_TABLE))
    if revision not in revisions():
        raise InputError(
            f"{name} has schema {revision}, written by a newer fracimp-sql than this one "
            f"(schema {revisions()[-1]}). Upgrade fracimp-sql to use it."
        )
    return revision


def upgrade(db: Database) -> None:
    """Create the schema, or bring it up to date."""
    # These take most of a second to import, and most commands never migrate.
    import duckdb_sqlalchemy.alembic_impl
    from alembic import command
    from alembic.config import Config
    from sqlalchemy import StaticPool, create_engine

    config = Config()
    config.set_main_option("script_location", str(resource("migrations")).replace("%", "%%"))
    wrapper = duckdb_sqlalchemy.ConnectionWrapper(db.connection)
    engine = create_engine("duckdb://", creator=lambda: wrapper, poolclass=StaticPool)
    with db.timed("engine/migrate"), engine.begin() as connection:
        config.attributes.update(connection=connection, version_table=VERSION_TABLE)
        command.upgrade(config, "head")
