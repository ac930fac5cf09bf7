"""The keys of a study file, their types and their defaults. docs/study.md describes each."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from fracimp_sql import limits
from fracimp_sql.engine.templates import ident, literal
from fracimp_sql.errors import suggestion
from fracimp_sql.study.statistics import catalog

Method = Literal[
    "naive", "fractional", "reuse", "transfer", "refit", "multiple", "second-neighbour", "reimputation", "inflation"
]
Design = Literal[
    "paired-jackknife", "jackknife", "bootstrap", "sdr", "half-samples", "random-groups", "supplied", "none"
]

# What every model calls its intercept.
CONSTANT = "(constant)"


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else list(value) if isinstance(value, tuple) else value


Names = Annotated[list[str], BeforeValidator(_listed)]
Positive = Annotated[float, Field(gt=0)]
Probability = Annotated[float, Field(gt=0, lt=1)]
# A low and a high limit. Either may be inf.
Range = Annotated[list[Annotated[float, Field(allow_inf_nan=True)]], Field(min_length=2, max_length=2)]
Code = str | int | float


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class Source(Section):
    """Where a table comes from. A bare path, a list of paths or a data frame stands for the table."""

    path: Names = []
    url: str | None = None
    table: str | None = None
    frame: Any = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        if isinstance(value, dict | cls):
            return value
        if hasattr(value, "columns"):
            return {"frame": value}
        return {"path": [str(path) for path in (value if isinstance(value, list | tuple) else [value])]}

    @model_validator(mode="after")
    def _one_origin(self) -> "Source":
        if bool(self.path) + ((self.url or self.table) is not None) + (self.frame is not None) != 1:
            raise ValueError("give either a path, or a table with the url of its database")
        if self.url is not None and self.table is None:
            raise ValueError("url and table go together")
        if any("://" in path for path in self.path):
            raise ValueError('a path is a local file; write a database as { url = "...", table = "..." }')
        return self


class Join(Section):
    source: Source
    # Columns that both files have, or a table from the persons' names to the other file's.
    on: Annotated[Names, Field(min_length=1)] | dict[str, str]
    keep_unmatched: bool = False
    rename: dict[str, str] = {}

    @property
    def pairs(self) -> dict[str, str]:
        return self.on if isinstance(self.on, dict) else {name: name for name in self.on}


class Persons(Section):
    source: Source
    id: str | None = None
    household: str | None = None
    householder: str | None = None
    weight: str | None = None
    order: Names = []
    income: Names = []
    partition: str | None = None
    missing: list[Code] | dict[str, list[Code]] = []
    text: Names = []
    numbers: Names = []
    integers: Names = []
    join: Join | None = None
    household_weight: str | None = None
    household_columns: Names = []
    area_columns: Names = []
    age: str | None = None
    averaged_over: int = Field(default=1, ge=1)


class Crosswalk(Section):
    """Areas that the file does not name, and the share of each of its own that lies in them."""

    source: Source
    # From the crosswalk's columns to the persons' columns or SQL.
    on: dict[str, str] = Field(min_length=1)
    area: str
    factor: str = "afact"
    label: str | None = None


Fraction = Annotated[float, Field(ge=0, lt=1)] | str


class SecondStage(Section):
    unit: str
    sampling_fraction: Fraction = 0.0


class Replicates(Section):
    method: Design = "paired-jackknife"
    center: Literal["mean", "estimate"] | None = None
    fpc: bool | None = None
    stratum: str | None = None
    group: str | None = None
    psu: str | None = None
    strata: int = Field(default=50, ge=1, le=limits.REPLICATES // 2)
    groups: int | None = Field(default=None, ge=2, le=limits.REPLICATES)
    sampling_fraction: Fraction | None = None
    second_stage: SecondStage | None = None
    extra: int = Field(default=256, ge=4, le=limits.REPLICATES // 4)
    lonely: Literal["error", "certainty", "conservative", "collapse"] = "error"
    prefix: str | None = Field(default=None, min_length=1)
    scale: Positive | list[Annotated[float, Field(ge=0)]] | None = None
    count: int | None = Field(default=None, ge=4, le=limits.REPLICATES)
    chain: Literal["closed", "open"] = "closed"
    rho: float | None = Field(default=None, ge=0, lt=1)
    self_representing: str | None = None
    certainty: str | None = None
    kind: Literal["sdr", "half-samples", "jackknife", "paired-jackknife", "bootstrap"] | None = None
    factors: bool | None = None
    household_prefix: str | None = Field(default=None, min_length=1)
    df: Positive | None = None

    @model_validator(mode="before")
    @classmethod
    def _two_stages(cls, keys: Any) -> Any:
        """A list of units, and one of fractions, stand for the first stage's keys and a `second_stage`."""
        if not isinstance(keys, dict):
            return keys
        keys = dict(keys)
        second: dict[str, Any] = {}
        for key, its_key in [("psu", "unit"), ("sampling_fraction", "sampling_fraction")]:
            if isinstance(stages := keys.get(key), list | tuple):
                if not 1 <= len(stages) <= 2:
                    raise ValueError(f"`{key}` takes one stage or two")
                keys[key], *later = stages
                second |= {its_key: later[0]} if later else {}
        if second and "unit" not in second:
            raise ValueError("two sampling fractions need two stages in `psu`")
        return keys | {"second_stage": second} if second else keys

    @property
    def is_jackknife(self) -> bool:
        return self.method in ("paired-jackknife", "jackknife")

    @property
    def has_psus(self) -> bool:
        """Whether its degrees of freedom are PSUs less strata, rather than replicates less one."""
        return self.is_jackknife or (self.method in ("bootstrap", "half-samples") and not self.self_representing)

    @property
    def centred_on_mean(self) -> bool:
        return self.center == "mean" if self.center else self.method in ("paired-jackknife", "random-groups")

    @property
    def has_fpc(self) -> bool:
        if self.fpc is not None:
            return self.fpc
        return self.method == "paired-jackknife" or self.sampling_fraction is not None

    @property
    def fay_rho(self) -> float:
        return self.rho if self.rho is not None else 0.5 if self.self_representing else 0.0


class Nonresponse(Section):
    responded: str
    classes: Names = []
    propensity: Names = []


class Step(NamedTuple):
    """A step of the weighting: the column of fi_person_margins with a person's cell, and the table of its factors."""

    cell: str
    factors: str


class Weighting(Section):
    controls: Source | None = None
    area: str | None = None
    post_stratify: str | None = None
    rake: Names = []
    tolerance: float = Field(default=1e-8, ge=1e-14, lt=1)
    max_iterations: int = Field(default=1000, ge=1)
    min_sample: int = Field(default=1, ge=1)
    calibrate: Names = []
    distance: Literal["linear", "raking", "logit"] | None = None
    bounds: Range | None = None
    trim: Range | None = None
    nonresponse: Nonresponse | None = None
    household: bool = False

    @property
    def steps(self) -> list[Step]:
        steps = [Step("response_class", "fi_response_factors")] if self.nonresponse else []
        if self.calibration:
            return [*steps, Step("cell", "fi_calibration_factors")]
        return steps + [Step(f"margin_{n}", "fi_raking_factors") for n in range(1, len(self.dimensions) + 1)]

    @property
    def dimensions(self) -> list[str]:
        return [*filter(None, [self.post_stratify]), *self.rake, *self.calibrate]

    @property
    def calibration(self) -> str | None:
        """The distance that the weights minimise, unless they are plainly raked."""
        if self.calibrate:
            return self.distance or "linear"
        return "raking" if self.bounds or self.trim or self.household or not self.controls else None


class FollowUp(Section):
    area: str
    sampled: str
    limit_uses: bool = True
    late: str | None = None
    category: str | None = None


class Group(Section):
    """Items of a published file that were imputed together. Their donors are inferred when one is first used."""

    flags: dict[str, str] = Field(min_length=1)
    universe: str | None = None
    cells: Annotated[list[list[str]], Field(min_length=1)] | None = None
    order: Names | None = None
    household: bool = False


class Nearby(Section):
    column: str
    share: float = Field(ge=0, le=1)


class Rule(Section):
    """One way to fill an item. A recipient takes the first that it can."""

    item: str
    model: Literal["value", "mean", "ratio", "regression", "matching", "donor"]
    name: str | None = None
    on: Names = []
    cells: list[list[str]] = Field(default=[[]], min_length=1)
    where: str | None = None
    residual: Literal["donor"] | None = None

    @property
    def title(self) -> str:
        on = f" on {', '.join(self.on)}" if self.on else ""
        return self.name or self.model + on + " with a donated residual" * bool(self.residual)

    @property
    def terms(self) -> list[str]:
        """What each coefficient multiplies."""
        if self.model in ("value", "donor"):
            return []
        return self.on if self.model == "ratio" else [CONSTANT, *self.on]

    @property
    def has_donor(self) -> bool:
        return self.model in ("matching", "donor") or self.residual is not None

    @property
    def copies(self) -> bool:
        """Whether a recipient gets a donor's very value."""
        return self.model == "matching" or (self.model == "donor" and not self.on)

    @property
    def is_plain(self) -> bool:
        """Whether it is the ordinary hot deck, with the nearness that [imputation] sets."""
        return self.model == "donor" and not self.on


class Imputation(Section):
    items: Names = Field(default=[], max_length=limits.ITEMS)
    donors: Source | None = None
    flags: dict[str, str] = {}
    universe: str | dict[str, str] = {}
    point_donors: int = Field(default=1, ge=1, le=limits.DONORS)
    variance_donors: int | None = Field(default=None, ge=1, le=limits.DONORS)
    adjust: Literal["donor", "group", "approximate"] | None = None
    indicator: Literal["swap", "interpolate"] = "swap"
    cells: list[list[str]] = Field(default=[[]], min_length=1)
    min_donors: int = Field(default=1, ge=1)
    records_per_donor: Positive | None = None
    order: Names = []
    distance: dict[str, Positive] = {}
    random: bool = False
    whole_record: bool = False
    follow_up: FollowUp | None = None
    donor_where: str | None = None
    released: float = Field(default=1.0, gt=0, le=1)
    groups: dict[str, Group] = {}
    sums: dict[str, str] = {}
    recodes: dict[str, str] = {}
    fixed: dict[str, str] = {}
    nearby: Nearby | None = None
    rules: list[Rule] = []
    rule_columns: dict[str, str] = {}
    implicate: str | None = None
    implicate_files: bool = False
    implicates: dict[str, list[str]] = {}
    divided: bool | None = None

    @model_validator(mode="after")
    def _flagged_by_rule(self) -> "Imputation":
        """A record whose rule is named has been imputed."""
        for item, column in self.rule_columns.items():
            names = [rule.name for rule in self.rules_of(item) if rule.name]
            if names and item.lower() not in map(str.lower, self.flags):
                self.flags = self.flags | {item: f"{ident(column)}::varchar in {literal(names)}"}
        return self

    @property
    def is_multiple(self) -> bool:
        return bool(self.implicate or self.implicate_files or self.implicates)

    @property
    def all_items(self) -> list[str]:
        """Those with no rules, and then those with some."""
        ruled = {rule.item.lower(): rule.item for rule in self.rules}
        return [*(item for item in self.items if item.lower() not in ruled), *ruled.values()]

    @property
    def all_rules(self) -> list[Rule]:
        """An item that is also among `items` ends with the ordinary hot deck."""
        ruled = {rule.item.lower() for rule in self.rules}
        last = [Rule(item=item, model="donor", cells=self.cells) for item in self.items if item.lower() in ruled]
        return [*self.rules, *last]

    def rules_of(self, item: str) -> list[Rule]:
        return [rule for rule in self.all_rules if rule.item.lower() == item.lower()]

    def predicts(self, item: str) -> bool:
        """Whether some of its imputed values may be no respondent's."""
        return any(not rule.copies for rule in self.rules_of(item))

    def for_group(self, name: str | None) -> "Imputation":
        """The settings by which a group's donors are found. None stands for the plain `items`."""
        if name is None:
            return self
        group = self.groups[name]
        own: dict[str, Any] = {"flags": group.flags, "cells": group.cells or self.cells, "whole_record": False}
        if group.order is not None:
            own |= {"order": group.order, "distance": {}, "random": False}
        return self.model_copy(update=own | {"follow_up": None})

    @property
    def adjustment(self) -> str:
        return self.adjust or ("donor" if self.point_donors == 1 else "group")


class Facilities(Section):
    source: Source
    id: str
    population: str
    large: Positive = 16
    represent: list[list[str]] = Field(min_length=1)
    rate_by: Names = []


class Poverty(Section):
    family: str | None = None
    threshold: str | None = None
    year: int | str | None = None
    age: str | None = None
    related_child: str | None = None
    thresholds: Source | None = None
    universe: str | None = None
    published: str | None = None
    factor: str | None = None


class Inflation(Section):
    by: Names = []
    imputations: int = Field(default=40, ge=2, le=200)
    cap: float = Field(default=1.4, ge=1)
    characteristics: dict[str, Positive] = {}


class Variance(Section):
    methods: Annotated[list[Method], Field(min_length=1)] | None = None
    series: int | None = Field(default=None, ge=1, le=limits.REPLICATES // 3)
    inflation: Inflation = Field(default_factory=Inflation)
    intervals: Literal["normal", "t"] = "normal"


def _known_statistic(name: str) -> str:
    if name not in catalog():
        raise ValueError(f"there is no statistic {name!r}. {suggestion(name, catalog())}")
    return name


def _named_groupings(by: Any) -> Any:
    """A table of names and expressions stands for the list of `expression as name`."""
    return [f"{text} as {ident(name)}" for name, text in by.items()] if isinstance(by, dict) else by


def _probabilities(p: Any) -> Any:
    listed = list(p) if isinstance(p, list | tuple) else [p]
    if not listed or any(isinstance(each, int | float) and not 0 < each < 1 for each in listed):
        raise ValueError("must be above 0 and below 1, such as 0.25")
    return listed if isinstance(p, tuple) else p


class Estimate(Section):
    name: str = Field(min_length=1)
    statistic: Annotated[str, AfterValidator(_known_statistic)]
    title: str | None = None
    of: str | None = None
    over: str | None = None
    p: Annotated[Probability | list[Probability] | None, BeforeValidator(_probabilities)] = None
    where: str | None = None
    by: Annotated[Names, BeforeValidator(_named_groupings)] = []
    cross: bool | None = None
    weight: str | None = None
    minus: str | None = None
    domain: str | None = None
    minus_domain: str | None = None
    on: Names = []
    base: dict[str, Code | bool] = {}
    family: Literal["linear", "logistic"] | None = None
    fraction: Positive | None = None
    reference: str | None = None

    @property
    def is_derived(self) -> bool:
        return catalog()[self.statistic].derived


class Disclosure(Section):
    """When a public table withholds a figure."""

    min_contributors: int = Field(default=5, ge=1)
    max_share: float = Field(default=0.7, gt=0, le=1)


class Note(Section):
    """A caveat for every figure that uses one of some columns, or for all."""

    text: str = Field(min_length=1)
    columns: Names = []
    when: str | None = None


class Study(Section):
    title: str | None = None
    seed: int = 1
    preset: str | None = None
    persons: Persons
    columns: dict[str, str] = {}
    labels: dict[str, dict[str, str]] = {}
    titles: dict[str, str] = {}
    dictionary: Names = []
    crosswalk: Crosswalk | None = None
    notes: list[Note] = []
    facilities: Facilities | None = None
    replicates: Replicates = Field(default_factory=Replicates)
    weighting: Weighting | None = None
    imputation: Imputation | None = None
    poverty: Poverty | None = None
    variance: Variance = Field(default_factory=Variance)
    disclosure: Disclosure = Field(default_factory=Disclosure)
    estimates: list[Estimate] = []

    @model_validator(mode="before")
    @classmethod
    def _one_stratum_column(cls, keys: Any) -> Any:
        """A list of stratum columns stands for a column that combines them."""
        design = keys.get("replicates") if isinstance(keys, dict) else None
        names = design.get("stratum") if isinstance(design, dict) else None
        if not (names and isinstance(names, list) and isinstance(keys.get("columns", {}), dict)):
            return keys
        combined = " || '/' || ".join(f"{ident(str(name))}::varchar" for name in names)
        name = " x ".join(map(str, names))
        added = {name: combined} if len(names) > 1 else {}
        return keys | {"replicates": keys["replicates"] | {"stratum": name}, "columns": keys.get("columns", {}) | added}

    @property
    def methods(self) -> list[Method]:
        """The variance methods to run. Naive is always among them, as the base of comparison."""
        aware: dict[str, Method] = {"none": "second-neighbour", "random-groups": "reimputation"}
        usual = aware.get(self.replicates.method, "fractional")
        if self.imputation and (self.imputation.rules or self.imputation.is_multiple):
            usual = "refit" if self.imputation.rules else "multiple"
        chosen = self.variance.methods or ["naive" if usual == "reimputation" and not self.imputation else usual]
        return list(dict.fromkeys(["naive", *chosen]))

    @property
    def items(self) -> list[str]:
        return self.imputation.all_items if self.imputation else []

    @property
    def grouped_items(self) -> dict[str, str]:
        """The group of each item that is in one, by its lower-case name."""
        groups = self.imputation.groups if self.imputation else {}
        return {item.lower(): name for name, group in groups.items() for item in group.flags}

    @property
    def moving_recodes(self) -> dict[str, str]:
        """The published columns that move with their parts, in the order in which they are worked out."""
        return self.imputation.sums | self.imputation.recodes if self.imputation else {}

    @property
    def point_donors(self) -> int:
        return self.imputation.point_donors if self.imputation else 1

    def resolved(self) -> "Study":
        """The same study, with the defaults that depend on other keys written out."""
        design, imputation = self.replicates, self.imputation
        center = "mean" if design.centred_on_mean else "estimate"
        sections = {
            "replicates": design.model_copy(update={"center": center, "fpc": design.has_fpc, "rho": design.fay_rho}),
            "imputation": imputation and imputation.model_copy(update={"adjust": imputation.adjustment}),
            "variance": self.variance.model_copy(update={"methods": self.methods}),
        }
        return self.model_copy(update=sections)
