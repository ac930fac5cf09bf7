"""What is known of each public survey. A preset is a file in data/presets, and acs.toml explains its keys."""

import re
import tomllib
from collections.abc import Collection
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from fracimp_sql.study.model import Names

DATA = Path(__file__).resolve().parents[1] / "data"


class Blanks(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)

    everywhere: list[str] = []
    codes: dict[int, list[str]]
    by_year: dict[str, dict[int, int]] = {}
    bottom_coded: list[str] = []
    withheld: dict[str, dict[str, int]] = {}


class Preset(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)

    title: str
    person_file: list[str]
    housing_file: list[str] = []
    join_on: list[str] = []
    join_renames: dict[str, str] = {}
    person_number: str
    household_size: str
    weight: str
    prefix: str
    household_weight: str
    household_prefix: str
    replicates: int
    scale: float
    replicates_advice: str
    released: float
    year_in_names: str | None = None
    period_start: str | None = None
    text: list[str]
    other_dollars: list[str] = []
    amounts: list[str]
    held: list[str]
    never_allocated: list[str]
    limits: list[str]
    household_columns: list[str]
    area_columns: list[str]
    income: list[list[str]]
    facts: dict[str, Names]
    blanks: Blanks
    columns: dict[str, Names]
    adjusted: dict[str, list[str]]
    matching: dict[str, Names]
    poverty: dict[str, str]
    imputation: dict[str, Any]
    fixed: dict[str, str]
    sums: dict[str, str]
    recodes: dict[str, str]
    own_flags: dict[str, dict[str, str]]
    groups: dict[str, dict[str, Any]]
    household_groups: dict[str, dict[str, Any]]
    labels: dict[str, Any]
    pums: dict[str, Any] = {}

    @property
    def flags(self) -> dict[str, str]:
        """The flag column of every variable that has one."""
        groups = [group["flags"] for group in (self.groups | self.household_groups).values()]
        return {name: flag for flags in [*groups, *self.own_flags.values(), self.fixed] for name, flag in flags.items()}

    @property
    def of_households(self) -> list[str]:
        """The variables that describe a household or housing unit."""
        return [*(name for group in self.household_groups.values() for name in group["flags"]), *self.household_columns]

    @property
    def dollars(self) -> list[str]:
        return [*(name for names in self.adjusted.values() for name in names), *self.other_dollars]

    @cached_property
    def known(self) -> set[str]:
        """Every variable that the preset says something of, in upper case."""
        lists = [self.held, self.never_allocated, self.area_columns, self.flags.values(), self.flags, self.sums]
        return {name.upper() for names in [*lists, self.recodes] for name in names}

    def is_replicate(self, name: str) -> bool:
        return re.fullmatch(f"({self.prefix}|{self.household_prefix})\\d+", name, re.IGNORECASE) is not None

    def kind_of(self, names: Collection[str]) -> str | None:
        """Whether some columns, in upper case, are those of this survey's persons or of its housing units."""
        kinds = {"persons": self.person_file, "housing units": self.housing_file}
        return next((kind for kind, signs in kinds.items() if signs and set(signs) <= set(names)), None)


@cache
def presets() -> dict[str, Preset]:
    paths = sorted((DATA / "presets").glob("*.toml"))
    return {path.stem: Preset.model_validate(tomllib.loads(path.read_text(encoding="utf-8"))) for path in paths}


def recognised(columns: Collection[str]) -> Preset | None:
    names = {name.upper() for name in columns}
    return next((preset for preset in presets().values() if preset.kind_of(names)), None)
