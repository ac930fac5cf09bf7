"""Find the values that probably stand for a missing answer, and the categories that are spelt in two ways."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fracimp_sql.engine.database import Database
from fracimp_sql.loading import cautions
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Code, Study


@dataclass(frozen=True)
class Suspect:
    column: str
    text: str
    number: float | None
    label: str | None

    @property
    def value(self) -> Code:
        return self.text if self.number is None else int(self.number) if self.number.is_integer() else self.number

    @property
    def note(self) -> str:
        return f"{self.column} has {self.shown}, which may be a code for missing."

    @property
    def shown(self) -> str:
        return repr(self.value) + (f" (labelled {self.label!r})" if self.label else "")


def find(db: Database, relation: str, names: Sequence[str], labels: Sequence[tuple[str, str, str]]) -> list[Suspect]:
    """`labels` are a column, a code and its label."""
    rows = db.rows("load/missing_codes", relation=relation, names=names, labels=labels)
    return [Suspect(column, text, number, label) for column, text, number, _, label in rows]


def warn_of_codes(db: Database, layout: Layout, used: Collection[str]) -> list[Suspect]:
    """Those in some columns, named in lower case."""
    if not (names := [name for name, kind in layout.columns.items() if name.lower() in used and kind != "BOOLEAN"]):
        return []
    codes = find(db, "fi_persons", names, db.rows("load/labels_of", names=[name.lower() for name in names]))
    for name in dict.fromkeys(code.column for code in codes):
        db.warn(
            "input",
            f"Column {name!r} has values that look like codes for a missing answer, and they count as real. "
            "If they are codes, list them under [persons] `missing` "
            f"({', '.join(c.shown for c in codes if c.column == name)})",
        )
    return codes


def warn_of_spellings(db: Database, study: Study, layout: Layout, used: Collection[str]) -> list[tuple[str, str]]:
    """The same for a category that has two spellings, with its column. Ids may differ so."""
    ids = {str(name).lower() for name in (study.persons.id, study.persons.household)}
    texts = [name for name, kind in layout.columns.items() if kind == "VARCHAR" and name.lower() in set(used) - ids]
    found = db.rows("load/spellings", names=texts) if texts and not layout.survey else []
    for name, spellings in found:
        db.warn(
            "input",
            f"Column {name!r} has values that differ only in letter case, as {' and '.join(map(repr, spellings))}, "
            f'and they count as different. If they are the same, write {name} = "lower({name})" under [columns].',
        )
    return [(f"{name} has a category in several letter cases, and they count as different.", name) for name, _ in found]


def review(db: Database, study: Study, layout: Layout, categories: Collection[str]) -> None:
    """Store the doubts that reach beyond their own persons: about items, incomes, and the categories of the design."""
    names = {name.lower() for name in [*study.items, *layout.income]} - set(
        layout.survey.known if layout.survey else ()
    )
    for code in warn_of_codes(db, layout, names):
        cautions.note(db, code.note, [code.column])
    for note, _ in warn_of_spellings(db, study, layout, categories):
        cautions.note(db, note)
