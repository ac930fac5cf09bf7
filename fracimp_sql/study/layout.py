"""What a run learns about its data that later steps need. It is stored with the study."""

from pydantic import BaseModel, ConfigDict

from fracimp_sql.engine.templates import code, ident

DERIVED = ("person_income", "family_income", "household_income", "poverty_threshold", "poor", "equivalent_adults")
# Those that no imputed value changes.
UNMOVED = {"poverty_threshold", "equivalent_adults"}


class Item(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    number: int
    name: str
    numeric: bool
    income: bool
    # Its group, if it is in one. Such an item has no blank to fill, so its point values are the file's.
    group: str | None = None


class Survey(BaseModel):
    """What a known survey's preset says of this file. Columns are named in lower case."""

    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    # The years, or runs of years, that the file holds.
    periods: list[str]
    # Whether its rows are housing units, and the share of its occupied units whose persons it lacks.
    of_housing: bool
    unpeopled: float
    # The amounts of money, and the numbers that stand for categories.
    dollars: list[str]
    codes: list[str]
    # The columns whose allocation is not counted: with the flag that shows it, or else with a note that says why.
    flags: dict[str, str]
    notes: dict[str, str]
    # Whether the study's items are the survey's incomes.
    items_are_incomes: bool


class Layout(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    # The columns of fi_persons, with their types.
    columns: dict[str, str] = {}
    # The plain items, and then those of each group that has been used so far.
    items: list[Item] = []
    # The columns that add up to a person's income.
    income: list[str] = []
    # The derived columns that exist, and the name that each goes by.
    derived: dict[str, str] = {}
    # The study's [columns] that depend on imputed values: their SQL, and the imputed names behind each.
    late_columns: dict[str, str] = {}
    late_reach: dict[str, list[str]] = {}
    # The [columns] that depend only on published values. They are stored, and worked out again under a switch.
    moving_columns: dict[str, str] = {}
    # For each of the [columns], sums and recodes, in lower case, every name that it is made from.
    made_from: dict[str, list[str]] = {}
    replicate_columns: list[str] = []
    # Whether those multiply the weight, rather than replace it.
    replicate_factors: bool = False
    household_replicate_columns: list[str] = []
    replicate_count: int = 0
    donor_count: int = 1
    # The columns of [weighting] `calibrate` that are amounts, in lower case.
    calibrated_amounts: list[str] = []
    survey: Survey | None = None

    @property
    def replicates(self) -> list[int]:
        return list(range(1, self.replicate_count + 1))

    @property
    def plain_items(self) -> list[Item]:
        return self.items_of(None)

    def items_of(self, group: str | None) -> list[Item]:
        return [item for item in self.items if item.group == group]

    @property
    def names(self) -> list[str]:
        """Every name that an estimate may use."""
        return [*self.columns, *self.derived.values(), *self.late_columns]

    @property
    def dollars(self) -> set[str]:
        """In lower case, the columns that are amounts of money, if they are in any known currency."""
        derived = [alias for name, alias in self.derived.items() if name.endswith(("income", "threshold"))]
        own = self.survey.dollars if self.survey else []
        return {name.lower() for name in [*self.income, *own, *derived, "equivalised_income"]}

    def spelling(self, name: str) -> str:
        """A column's name in the letter case that it has in the file."""
        return next((known for known in self.names if known.lower() == name.lower()), name)

    def sql(self, expression: str) -> str:
        """A study's expression, ready to embed. A bare column name, even `my col`, needs no quotes."""
        name = expression.strip()
        return ident(name) if name.lower() in {known.lower() for known in self.names} else code(expression)

    def behind(self, names: set[str], through: set[str] | None = None) -> set[str]:
        """Some lower-case column names, and all that they are made from, or only what the columns in `through` are."""
        found, new = set(), names
        while new:
            found |= new
            opened = new if through is None else new & through
            new = {part for name in opened for part in self.made_from.get(name, self.late_reach.get(name, []))} - found
        return found

    def imputed_behind(self, names: set[str]) -> set[str]:
        """The items and derived columns, in lower case, on which some column names depend."""
        imputed = {item.name.lower() for item in self.plain_items} | set(self.derived.values())
        return (names & imputed).union(*(self.late_reach.get(name, []) for name in names))
