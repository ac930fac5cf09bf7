"""What a run learns about its data that later steps need. It is stored with the study."""

from pydantic import BaseModel, ConfigDict

from fracimp_sql.engine.templates import code, ident

DERIVED = ("person_income", "family_income", "household_income", "poverty_threshold", "poor")


class Item(BaseModel):
    model_config = ConfigDict(defer_build=True)

    number: int
    name: str
    numeric: bool
    income: bool


class Layout(BaseModel):
    model_config = ConfigDict(defer_build=True)

    # The columns of fi_persons, with their types.
    columns: dict[str, str] = {}
    items: list[Item] = []
    # The columns that add up to a person's income.
    income: list[str] = []
    # The derived columns that exist, and the name that each goes by.
    derived: dict[str, str] = {}
    # The study's [columns] that depend on imputed values: their SQL, and the imputed names behind each.
    late_columns: dict[str, str] = {}
    late_reach: dict[str, list[str]] = {}
    replicate_columns: list[str] = []
    replicate_count: int = 0
    donor_count: int = 1

    @property
    def replicates(self) -> list[int]:
        return list(range(1, self.replicate_count + 1))

    @property
    def names(self) -> list[str]:
        """Every name that an estimate may use."""
        return [*self.columns, *self.derived.values(), *self.late_columns]

    def spelling(self, name: str) -> str:
        """A column's name in the letter case that it has in the file."""
        return next((known for known in self.names if known.lower() == name.lower()), name)

    def sql(self, expression: str) -> str:
        """A study's expression, ready to embed. A bare column name, even `my col`, needs no quotes."""
        name = expression.strip()
        return ident(name) if name.lower() in {known.lower() for known in self.names} else code(expression)

    def imputed_behind(self, names: set[str]) -> set[str]:
        """The items and derived columns, in lower case, on which some column names depend."""
        imputed = {item.name.lower() for item in self.items} | set(self.derived.values())
        return (names & imputed).union(*(self.late_reach.get(name, []) for name in names))
