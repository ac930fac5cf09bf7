"""Which keys of a study go together, and why other combinations are refused."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from fracimp_sql import limits
from fracimp_sql.errors import suggestion
from fracimp_sql.study.model import Estimate, Imputation, Poverty, Replicates, Study, Weighting
from fracimp_sql.study.presets import presets
from fracimp_sql.study.statistics import catalog

_DESIGN_KEYS = {
    "paired-jackknife": {"fpc", "stratum", "group", "strata", "lonely"},
    "jackknife": {"fpc", "stratum", "psu", "groups", "sampling_fraction", "second_stage", "lonely"},
    "bootstrap": {"fpc", "stratum", "psu", "count", "sampling_fraction", "second_stage", "lonely"},
    "sdr": {"fpc", "psu", "count", "chain"},
    "half-samples": {"fpc", "stratum", "psu", "count", "chain", "rho", "self_representing"},
    "random-groups": {"psu", "groups", "certainty"},
    "supplied": {"prefix", "scale", "kind", "rho", "factors", "household_prefix"},
    "none": set(),
}
# The fewest and the most columns that each model of a rule is on.
_ON_COUNTS = {"value": (1, 1), "mean": (0, 0), "ratio": (1, 1), "donor": (0, 1)}
_ON_COUNTS |= dict.fromkeys(["regression", "matching"], (1, limits.COEFFICIENTS - 1))


def _repeated(names: Sequence[str]) -> list[str]:
    return [name for name, count in Counter(name.lower() for name in names).items() if count > 1]


def estimate_faults(estimates: Sequence[Estimate]) -> Iterator[str]:
    for name in _repeated([estimate.name for estimate in estimates]):
        yield f"two estimates are named {name!r}"
    for estimate in estimates:
        about = f"estimate {estimate.name!r}: statistic {estimate.statistic!r}"
        needed, optional = set(catalog()[estimate.statistic].needs), set(catalog()[estimate.statistic].takes)
        given = {key for key, value in estimate if value not in (None, [], {})} - {"name", "statistic", "title"}
        for key in sorted(needed - given):
            yield f"{about} needs `{key}`"
        for key in sorted(given - needed - optional):
            yield f"{about} does not take `{key}`"
        if _repeated(estimate.by):
            yield f"estimate {estimate.name!r}: `by` names a column twice"
        if isinstance(estimate.p, list) and len(set(estimate.p)) < len(estimate.p):
            yield f"estimate {estimate.name!r}: `p` lists a probability twice"
        if estimate.statistic == "wald" and bool(estimate.of) == bool(estimate.on):
            yield f"{about} needs either `on`, the figures to test against zero, or `of`, one whose domains to compare"
        if estimate.statistic == "difference":
            if (estimate.domain is None) != (estimate.minus_domain is None):
                yield f"{about} takes `domain` and `minus_domain` together"
            elif estimate.minus is None and estimate.domain is None:
                yield f"{about} needs `minus` (another estimate), or `domain` and `minus_domain`"


def _design_faults(design: Replicates) -> Iterator[str]:
    given, method = design.model_fields_set, design.method
    for key in sorted(given - _DESIGN_KEYS[method] - {"method", "center", "df", "extra"}):
        users = ", ".join(repr(name) for name, keys in _DESIGN_KEYS.items() if key in keys)
        yield f"`{key}` does not apply to method {method!r}; it belongs to {users}"
    if method == "paired-jackknife":
        if (design.stratum is None) != (design.group is None):
            yield "give both `stratum` and `group`, or neither to have them formed"
        if design.stratum and "strata" in given:
            yield "`strata` is the number of strata to form, so it cannot go with `stratum`"
        if design.lonely == "collapse":
            yield "a paired stratum has exactly two groups, so `lonely` cannot be 'collapse'"
    if method == "bootstrap" and design.lonely == "conservative":
        yield "a bootstrap draws one PSU fewer than a stratum has, so `lonely` cannot be 'conservative'"
    if method in ("jackknife", "bootstrap"):
        if design.has_fpc != (design.sampling_fraction is not None):
            yield f"the {method}'s `fpc` is on exactly when `sampling_fraction` is given"
        if design.second_stage and not design.psu:
            yield "a second stage needs `psu`, the first"
        if design.groups and isinstance(design.sampling_fraction, str):
            yield "`groups` mixes the strata, so `sampling_fraction` must be one number"
    if method == "supplied":
        if design.prefix is None or (design.scale is None and design.kind is None and design.rho is None):
            yield "method 'supplied' needs `prefix`, and `kind` ('sdr' for the ACS) or `scale` (4/80 = 0.05)"
        if design.scale is not None and (design.kind or design.rho is not None):
            yield "`scale` is the coefficient that `kind` and `rho` would give, so give one or the other"
        if design.rho is not None and design.kind not in (None, "half-samples"):
            yield f"Fay's `rho` belongs to half-samples, not to the kind {design.kind!r}"
    if method == "half-samples":
        if design.stratum is None:
            yield "method 'half-samples' needs `stratum`"
        if design.self_representing is None and given & {"fpc", "chain"}:
            yield "`fpc` and `chain` apply to the self-representing part, and `self_representing` is not set"
        if design.self_representing and design.fay_rho < 0.5:
            yield "with `self_representing`, `rho` must be at least 0.5 to keep the factors positive"
    if method == "none" and design.center == "mean":
        yield "a census is centred on its estimate, so `center` cannot be 'mean'"


def _implicate_faults(imputation: Imputation) -> Iterator[str]:
    if bool(imputation.implicate) + imputation.implicate_files + bool(imputation.implicates) > 1:
        yield "choose one of `implicate`, `implicate_files` and `implicates`"
    for key in sorted(imputation.model_fields_set - {"implicate", "implicate_files", "implicates", "divided"}):
        yield f"`{key}` cannot go with implicates, which are already complete"
    counts = {len(columns) for columns in imputation.implicates.values()}
    if len(counts) > 1 or min(counts, default=2) < 2:
        yield "each list in `implicates` needs the same number of columns, and at least two"
    for name, columns in imputation.implicates.items():
        yield from (f"`implicates` lists {twice!r} twice for {name}" for twice in _repeated(columns))
    if imputation.implicates and imputation.divided:
        yield "`divided` is for stacked implicates; with `implicates` a person has one row and a whole weight"


def _rule_faults(imputation: Imputation) -> Iterator[str]:
    for number, rule in enumerate(imputation.rules, 1):
        about = f"rule {number} ({rule.item}): model {rule.model!r}"
        least, most = _ON_COUNTS[rule.model]
        if not least <= len(rule.on) <= most:
            yield f"{about} " + ("needs `on`" if len(rule.on) < least else f"takes at most {most} column(s) in `on`")
        if rule.residual and rule.model in ("matching", "donor"):
            yield f"{about} already takes a donor's value, so it has no `residual`"
        if rule.item.lower() in map(str.lower, rule.on):
            yield f"{about} cannot be on the item itself"
    for name in _repeated([f"{rule.name} ({rule.item})" for rule in imputation.rules if rule.name]):
        yield f"two rules are named {name}"
    for item in imputation.rule_columns:
        if not any(rule.name for rule in imputation.rules_of(item)):
            yield f"`rule_columns` names {item!r}, which has no rule with a `name`"
    others = {key: getattr(imputation, key) for key in ("donors", "groups", "follow_up", "whole_record")}
    for key, is_set in (others | {"point_donors": imputation.point_donors > 1}).items():
        if imputation.rules and is_set:
            yield f"`{key}` cannot go with `rules`"


def _imputation_faults(imputation: Imputation) -> Iterator[str]:
    if imputation.is_multiple:
        yield from _implicate_faults(imputation)
        return
    if imputation.divided is not None:
        yield "`divided` is for the weights of stacked implicates, so it needs `implicate` or `implicate_files`"
    yield from _rule_faults(imputation)
    if not (imputation.all_items or imputation.groups):
        yield "needs `items`, the columns to impute"
    for name in _repeated(imputation.items):
        yield f"`items` lists {name!r} twice"
    grouped = [item for group in imputation.groups.values() for item in group.flags]
    for name in _repeated(
        [*{item.lower() for item in imputation.items}, *grouped, *imputation.sums, *imputation.recodes]
    ):
        yield f"{name!r} is in more than one of `items`, `groups`, `sums` and `recodes`"
    if imputation.released < 1 and not (imputation.flags or imputation.groups):
        yield "`released` applies to inferred donors, and there are no `flags` or `groups` to infer them from"
    items = [item.lower() for item in imputation.all_items]
    for key in ("flags", "universe"):
        table = getattr(imputation, key)
        for name in table if isinstance(table, dict) else ():
            if name.lower() not in items:
                yield f"`{key}` names {name!r}, which is not an item. {suggestion(name, imputation.all_items)}"
    if bool(imputation.order) + bool(imputation.distance) + imputation.random > 1:
        yield "choose one of `order`, `distance` and `random`"
    if (imputation.variance_donors or imputation.point_donors) < imputation.point_donors:
        yield "`variance_donors` counts the point donors too, so it cannot be below `point_donors`"
    if imputation.point_donors > 1:
        if imputation.adjust == "donor":
            yield "adjust = 'donor' solves one equation per first donor and needs point_donors = 1; use 'group'"
        if imputation.flags or imputation.groups:
            yield "`flags` keep the published values, which came from one donor, so `point_donors` must be 1"
    if imputation.follow_up and not (imputation.whole_record or len(items) == 1):
        yield "`follow_up` imputes whole records; set whole_record = true"
    if imputation.follow_up and imputation.follow_up.category and not imputation.follow_up.late:
        yield "follow_up.category sorts the late returns, so it needs follow_up.late"


def _poverty_faults(poverty: Poverty) -> Iterator[str]:
    if (poverty.threshold is None) == (poverty.year is None):
        yield "give either `threshold` (a column), or `year` and `age` to use the Census Bureau's thresholds"
    elif poverty.year is not None and poverty.age is None:
        yield "the Census Bureau's thresholds depend on ages, so `year` needs `age`"
    elif poverty.threshold and (poverty.thresholds or poverty.age or poverty.related_child):
        yield "`thresholds`, `age` and `related_child` go with `year`, not with `threshold`"


def _weighting_faults(weighting: Weighting) -> Iterator[str]:
    if weighting.controls and not weighting.dimensions:
        yield "needs `rake`, `post_stratify` or `calibrate`"
    if not weighting.controls and (weighting.dimensions or not (weighting.trim or weighting.nonresponse)):
        yield "needs `controls`, unless it only has `trim` or `nonresponse`"
    if _repeated(weighting.dimensions):
        yield "names a dimension twice"
    if weighting.calibrate and weighting.rake:
        yield "takes `calibrate` or `rake`. For raking with amounts, use `calibrate` and distance = 'raking'"
    if weighting.post_stratify and weighting.calibration:
        yield "`post_stratify` cannot go with `calibrate`, `bounds`, `trim` or `household`; list it with the others"
    if weighting.nonresponse and weighting.nonresponse.classes and weighting.nonresponse.propensity:
        yield "nonresponse takes `classes` or `propensity`, not both"
    if weighting.household and not weighting.controls:
        yield "`household` calibrates to `controls`"
    if weighting.distance and not weighting.calibrate:
        yield "`distance` belongs to `calibrate`"
    if weighting.bounds and not weighting.bounds[0] < 1 < weighting.bounds[1]:
        yield "`bounds` limit the factor on the weight, and must lie on each side of 1, such as [0.5, 2]"
    if weighting.distance == "logit" and not (weighting.bounds and all(map(math.isfinite, weighting.bounds))):
        yield "distance = 'logit' needs finite `bounds`"
    if weighting.trim and not (weighting.trim[0] < weighting.trim[1] and weighting.trim[1] > 0):
        yield "`trim` is the lowest and the highest final weight, such as [0, 500]"


def study_faults(study: Study) -> Iterator[str]:
    persons, weighting, imputation = study.persons, study.weighting, study.imputation
    yield from (f"[replicates] {fault}" for fault in _design_faults(study.replicates))
    yield from estimate_faults(study.estimates)
    if persons.weight is None and study.replicates.method != "none" and study.facilities is None:
        yield "[persons] needs `weight`, unless it is a census ([replicates] method = 'none')"
    if (persons.household_weight is None) != (study.replicates.household_prefix is None):
        yield "[persons] `household_weight` and [replicates] `household_prefix` go together"
    if persons.household_weight and not persons.household:
        yield "[persons] `household_weight` needs `household`"
    if persons.householder and not persons.household:
        yield "[persons] `householder` needs `household`"
    if persons.age and not persons.household:
        yield "[persons] `age` is for the household's equivalence scale, so it needs `household`"
    if study.preset and study.preset not in presets():
        yield f"there is no preset {study.preset!r}. {suggestion(study.preset, presets())}"
    if persons.averaged_over > 1 and study.replicates.method != "supplied":
        yield "[persons] `averaged_over` divides supplied weights; otherwise divide the weight under [columns]"
    if persons.partition and study.facilities:
        yield "[persons] `partition` cannot go with [facilities]"
    if imputation:
        yield from (f"[imputation] {fault}" for fault in _imputation_faults(imputation))
        if persons.partition and (imputation.rules or imputation.is_multiple):
            yield "[persons] `partition` cannot go with rules or implicates"
        if imputation.donors and persons.id is None:
            yield "[imputation] `donors` refers to persons by id, so [persons] needs `id`"
        if any(group.household for group in imputation.groups.values()) and not persons.household:
            yield "[imputation] a group with household = true needs [persons] `household`"
    if study.poverty:
        yield from (f"[poverty] {fault}" for fault in _poverty_faults(study.poverty))
    if weighting:
        yield from (f"[weighting] {fault}" for fault in _weighting_faults(weighting))
        if weighting.household and not persons.household:
            yield "[weighting] `household` needs [persons] `household`"
        if study.replicates.method == "supplied":
            yield "[weighting] cannot follow supplied replicate weights, which are final"
    if study.facilities:
        if not (imputation and imputation.whole_record):
            yield "[facilities] copies whole records, so it needs [imputation] whole_record = true"
        if persons.weight or persons.household or not persons.id:
            yield "with [facilities], [persons] needs `id`, and has no `weight` (the frame sets it) or `household`"
        if study.replicates.method in ("supplied", "none"):
            yield "[facilities] adds records, so the replicates must be formed here, not 'supplied' or 'none'"
