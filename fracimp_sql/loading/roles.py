"""Which columns of the person file a study uses, and for what."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from fracimp_sql.errors import InputError
from fracimp_sql.readers.column_types import Wanted
from fracimp_sql.readers.table import Table
from fracimp_sql.study.model import Code, Study
from fracimp_sql.study.statistics import catalog


def _named(*names: object) -> list[str]:
    return list(dict.fromkeys(name for name in names if isinstance(name, str)))


def _number(prefix: str, name: str) -> int | None:
    match = re.fullmatch(re.escape(prefix) + r"(\d+)", name, re.IGNORECASE)
    return int(match[1]) if match else None


class Roles:
    def __init__(self, study: Study) -> None:
        persons, design, weighting = study.persons, study.replicates, study.weighting
        imputation, poverty = study.imputation, study.poverty
        follow_up = imputation and imputation.follow_up
        self.study, second = study, design.second_stage
        self.ids = _named(persons.id, persons.household, poverty and poverty.family, design.psu, second and second.unit)
        self.keys = _named(
            *self.ids, persons.partition, design.stratum, design.group, follow_up and follow_up.area,
            *((weighting.area, weighting.post_stratify, *weighting.rake) if weighting else ()),
            *(weighting.nonresponse.classes if weighting and weighting.nonresponse else ()),
        )  # fmt: skip
        measures = _named(
            persons.weight, design.sampling_fraction, second and second.sampling_fraction, poverty and poverty.age
        )
        self.numbers = _named(
            *measures, persons.household_weight, persons.age, *persons.income, *persons.numbers,
            poverty and poverty.threshold, *(item for item in study.items if imputation and imputation.predicts(item)),
        )  # fmt: skip
        # No person may lack these.
        calibrated = weighting.calibrate if weighting else []
        self.required = _named(*self.keys, *calibrated, *measures, *persons.order, poverty and poverty.year)
        self.nearness = [*imputation.order, *imputation.distance] if imputation else []
        matching = [*self.nearness, *chain(*imputation.cells if imputation else ())]
        for group in imputation.groups.values() if imputation else ():
            matching += [*group.flags, *(group.order or ()), *chain(*group.cells or ())]
        if imputation:
            matching += [name for rule in imputation.rules for cell in rule.cells for name in cell]
            matching += imputation.rule_columns.values()
            matching += _named(*study.moving_recodes, *imputation.fixed, imputation.nearby and imputation.nearby.column)
        self.all = _named(
            *self.required, *self.numbers, *study.items, *matching, *persons.text, persons.householder,
            *persons.integers, *persons.household_columns, *persons.area_columns,
            *(persons.missing if isinstance(persons.missing, dict) else ()), follow_up and follow_up.category,
            *study.variance.inflation.by,
        )  # fmt: skip
        # Those that are needed before imputation.
        self.early = [name for name in self.all if name not in persons.income or name in [*self.required, *matching]]
        # Those that are read once, however many implicates there are.
        self.early_design = _named(
            *self.required, persons.householder, persons.household_weight, poverty and poverty.threshold
        )
        # In lower case, the columns whose categories shape the design or the search for donors.
        self.categories = {name.lower() for name in [*_named(design.stratum, design.psu), *study.items, *matching]}
        measuring = [each for each in study.estimates if catalog()[each.statistic].measures]
        self.amounts = {name.strip(' "').lower() for each in measuring for name in _named(each.of, each.over)}
        self._prefixes = _named(design.prefix, design.household_prefix)

    def is_replicate(self, name: str) -> bool:
        return any(_number(prefix, name) is not None for prefix in self._prefixes)

    def wanted(self, name: str) -> Wanted | None:
        """The type that a column's role demands."""
        persons = self.study.persons
        demands: list[tuple[Wanted, Iterable[str]]] = [
            ("integer", persons.integers),
            ("number", [name] if self.is_replicate(name) else self.numbers),
            ("text", persons.text),
            ("boolean", _named(persons.householder)),
            ("item", self.study.items),
            ("key", [*self.keys, *chain(*persons.join.pairs.items() if persons.join else ())]),
            ("order", self.nearness),
        ]
        return next((wanted for wanted, names in demands if name in map(str.lower, names)), None)

    def missing(self, name: str) -> Sequence[Code]:
        """A column's missing codes. A list for the whole file spares ids, weights and design codes."""
        codes = self.study.persons.missing
        if isinstance(codes, dict):
            return next((listed for column, listed in codes.items() if column.lower() == name), [])
        spared = map(str.lower, _named(*self.keys, self.study.persons.weight))
        return [] if name in spared or self.is_replicate(name) else codes

    def remedies(self) -> dict[str, str]:
        """For each column that no person may lack, what to do where some do."""
        study, remedies = self.study, {}
        for name in self.required:
            filled = f'under [columns], write {name} = "coalesce({name}, %s)"'
            if name == study.persons.weight:
                remedies[name] = f"; to leave them out, give them the weight 0: {filled % 0}"
            elif name.lower() in map(str.lower, study.items):
                remedies[name] = (
                    ". It is also among the [imputation] `items`, and the design and the weighting come before "
                    "imputation, so they cannot use an item's imputed values. Fill it beforehand and mark the filled "
                    "values with `flags`, or use another column"
                )
            else:
                remedies[name] = f"; remove those rows, or give them a value: {filled % '...'}"
        return remedies

    def nested(self) -> list[tuple[str, str, str]]:
        """Each grouping column, the plural of what it groups, and a column that must not split its groups."""
        study, design = self.study, self.study.replicates
        family = study.poverty.family if study.poverty and not study.persons.household else None
        rules = [
            (
                study.persons.household,
                "households",
                _named(
                    design.stratum,
                    design.group,
                    design.psu,
                    design.second_stage and design.second_stage.unit,
                    study.persons.partition,
                    study.weighting and study.weighting.household and study.weighting.area,
                ),
            ),
            (family, "families", _named(study.persons.partition)),
            (study.weighting and study.weighting.area, "weighting areas", _named(study.persons.partition)),
        ]
        return [(whole, what, part) for whole, what, parts in rules if isinstance(whole, str) for part in parts]


def replicate_columns(table: Table, prefix: str | None, weight: str | None) -> list[str]:
    """The supplied replicate weights, in the order of their numbers, which run from 0 or from 1."""
    if prefix is None:
        return []
    others = [name for name in table.names if name != table.find(weight or "")]
    numbered = sorted((number, name) for name in others if (number := _number(prefix, name)) is not None)
    if not numbered:
        raise InputError(
            f"{table.label} has no columns named {prefix}1, {prefix}2, ... for [replicates] prefix = {prefix!r}"
        )
    for expected, (number, name) in enumerate(numbered, min(numbered[0][0], 1)):
        if number != expected:
            raise InputError(
                f"{table.label}: the replicate weights must be numbered from 0 or 1 with no gap or repeat; "
                f"expected {prefix}{expected}, found {name}"
            )
    return [name for _, name in numbered]
