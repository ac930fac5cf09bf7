"""Find the values that probably stand for a missing answer, and the categories that are spelt in two ways."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fracimp_sql.engine.database import Database
from fracimp_sql.stages import cautions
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
    def shown(self) -> str:
        return repr(self.value) + (f" (labelled {self.label!r})" if self.label else "")


def find(db: Database, relation: str, names: Sequence[str], labels: Sequence[tuple[str, str, str]]) -> list[Suspect]:
    """`labels` are a column, a code and its label."""
    rows = db.rows("load/missing_codes", relation=relation, names=names, labels=labels)
    return [Suspect(column, text, number, label) for column, text, number, _, label in rows]


def review(db: Database, layout: Layout, used: Collection[str]) -> None:
    """Caution every figure that they could touch. `used` are lower-case names."""
    if not (names := [name for name, kind in layout.columns.items() if name.lower() in used and kind != "BOOLEAN"]):
        return
    labels = db.rows("load/labels_of", names=[name.lower() for name in names])
    if codes := find(db, "fi_persons", names, labels):
        items = [item.name.lower() for item in layout.plain_items]
        cautions.add(db, "input", "load/warn_missing_codes", codes=codes, items=items)


def review_spellings(
    db: Database, study: Study, layout: Layout, used: Collection[str], *, everywhere: bool = False
) -> None:
    """Caution the figures that use a column in which one category has two spellings. Ids may differ so."""
    ids = {str(name).lower() for name in (study.persons.id, study.persons.household)}
    texts = [name for name, kind in layout.columns.items() if kind == "VARCHAR" and name.lower() in set(used) - ids]
    if texts and not layout.survey:
        cautions.add(db, "input", "load/warn_spellings", names=texts, everywhere=everywhere)
