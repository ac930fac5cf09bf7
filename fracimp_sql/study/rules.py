"""Which keys of a study go together, and why other combinations are refused."""

from collections import Counter
from collections.abc import Iterator, Sequence

from fracimp_sql.errors import suggestion
from fracimp_sql.study.model import Estimate, Imputation, Poverty, Replicates, Study

_DESIGN_KEYS = {
    "paired-jackknife": {"fpc", "stratum", "group", "strata", "lonely"},
    "jackknife": {"fpc", "stratum", "psu", "groups", "sampling_fraction", "lonely"},
    "sdr": {"fpc", "psu", "count", "chain"},
    "half-samples": {"fpc", "stratum", "psu", "count", "chain", "rho", "self_representing"},
    "random-groups": {"psu", "groups", "certainty"},
    "supplied": {"prefix", "scale"},
    "none": set(),
}
# For each statistic, the keys that it needs and those that it may also have.
_STATISTIC_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "total": (set(), {"of", "where", "by"}),
    "ratio": ({"of", "over"}, {"where", "by"}),
    "quantile": ({"of", "p"}, {"where", "by"}),
    "poverty-gap": (set(), {"where", "by"}),
    "poverty-severity": (set(), {"where", "by"}),
    "difference": ({"of"}, {"minus", "domain", "minus_domain"}),
}


def _repeated(names: Sequence[str]) -> list[str]:
    return [name for name, count in Counter(name.lower() for name in names).items() if count > 1]


def estimate_faults(estimates: Sequence[Estimate]) -> Iterator[str]:
    for name in _repeated([estimate.name for estimate in estimates]):
        yield f"two estimates are named {name!r}"
    for estimate in estimates:
        about = f"estimate {estimate.name!r}: statistic {estimate.statistic!r}"
        needed, optional = _STATISTIC_KEYS.get(estimate.statistic, ({"of"}, {"where", "by"}))
        given = {key for key, value in estimate if value not in (None, [])} - {"name", "statistic"}
        for key in sorted(needed - given):
            yield f"{about} needs `{key}`"
        for key in sorted(given - needed - optional):
            yield f"{about} does not take `{key}`"
        if _repeated(estimate.by):
            yield f"estimate {estimate.name!r}: `by` names a column twice"
        if estimate.statistic == "difference":
            if (estimate.domain is None) != (estimate.minus_domain is None):
                yield f"{about} takes `domain` and `minus_domain` together"
            elif estimate.minus is None and estimate.domain is None:
                yield f"{about} needs `minus` (another estimate), or `domain` and `minus_domain`"


def _design_faults(design: Replicates) -> Iterator[str]:
    given, method = design.model_fields_set, design.method
    for key in sorted(given - _DESIGN_KEYS[method] - {"method", "center"}):
        users = ", ".join(repr(name) for name, keys in _DESIGN_KEYS.items() if key in keys)
        yield f"`{key}` does not apply to method {method!r}; it belongs to {users}"
    if method == "paired-jackknife":
        if (design.stratum is None) != (design.group is None):
            yield "give both `stratum` and `group`, or neither to have them formed"
        if design.stratum and "strata" in given:
            yield "`strata` is the number of strata to form, so it cannot go with `stratum`"
        if design.lonely == "collapse":
            yield "a paired stratum has exactly two groups, so `lonely` cannot be 'collapse'"
    if method == "jackknife":
        if design.has_fpc != (design.sampling_fraction is not None):
            yield "the jackknife's `fpc` is on exactly when `sampling_fraction` is given"
        if design.groups and isinstance(design.sampling_fraction, str):
            yield "`groups` mixes the strata, so `sampling_fraction` must be one number"
    if method == "supplied" and (design.prefix is None or design.scale is None):
        yield "method 'supplied' needs `prefix` and `scale` (4/80 = 0.05 for the ACS)"
    if method == "half-samples":
        if design.stratum is None:
            yield "method 'half-samples' needs `stratum`"
        if design.self_representing is None and given & {"fpc", "chain"}:
            yield "`fpc` and `chain` apply to the self-representing part, and `self_representing` is not set"
        if design.self_representing and design.fay_rho < 0.5:
            yield "with `self_representing`, `rho` must be at least 0.5 to keep the factors positive"
    if method == "none" and design.center == "mean":
        yield "a census is centred on its estimate, so `center` cannot be 'mean'"


def _imputation_faults(imputation: Imputation) -> Iterator[str]:
    for name in _repeated(imputation.items):
        yield f"`items` lists {name!r} twice"
    items = [item.lower() for item in imputation.items]
    for key in ("flags", "universe"):
        table = getattr(imputation, key)
        for name in table if isinstance(table, dict) else ():
            if name.lower() not in items:
                yield f"`{key}` names {name!r}, which is not an item. {suggestion(name, imputation.items)}"
    if bool(imputation.order) + bool(imputation.distance) + imputation.random > 1:
        yield "choose one of `order`, `distance` and `random`"
    if (imputation.variance_donors or imputation.point_donors) < imputation.point_donors:
        yield "`variance_donors` counts the point donors too, so it cannot be below `point_donors`"
    if imputation.point_donors > 1:
        if imputation.adjust == "donor":
            yield "adjust = 'donor' solves one equation per first donor and needs point_donors = 1; use 'group'"
        if imputation.flags:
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


def _method_faults(study: Study) -> Iterator[str]:
    design, imputation, methods = study.replicates.method, study.imputation, study.methods
    if "fractional" in methods and design == "random-groups":
        yield "'fractional' cannot use random groups, which drop most donors from every replicate; use 'reimputation'"
    if "fractional" in methods and design == "none":
        yield "'fractional' adjusts sampling replicates, and a census has none; use 'second-neighbour'"
    if "second-neighbour" in methods and design != "none":
        yield "'second-neighbour' leaves out sampling error, so it is for a census ([replicates] method = 'none')"
    if "reimputation" in methods and design != "random-groups":
        yield "'reimputation' is unbiased only with [replicates] method = 'random-groups'"
    if "inflation" in methods and design not in ("sdr", "supplied", "half-samples", "paired-jackknife", "jackknife"):
        yield f"'inflation' stretches replicate weights that stay near the full weights, which {design!r} lacks"
    if "inflation" in methods and not (imputation and imputation.random):
        yield "'inflation' measures the variance between random imputations; set [imputation] random = true"
    if study.variance.series and "second-neighbour" not in methods:
        yield "`series` belongs to the method 'second-neighbour'"
    if "inflation" in study.variance.model_fields_set and "inflation" not in methods:
        yield "[variance.inflation] is set, but 'inflation' is not among `methods`"
    names = [estimate.name for estimate in study.estimates if estimate.statistic != "difference"]
    if "inflation" in methods and not names:
        yield "'inflation' derives its factors from the study's [[estimates]], and there are none"
    for name in study.variance.inflation.characteristics:
        if name not in names:
            yield f"inflation.characteristics names no estimate {name!r}. {suggestion(name, names)}"
    redraws = {"reimputation", "inflation"} & set(methods)
    if redraws and not imputation:
        yield f"{min(redraws)!r} imputes again, and the study has no [imputation]"
    if imputation and redraws and (imputation.point_donors > 1 or imputation.follow_up):
        yield f"{min(redraws)!r} draws one unrestricted donor again; it cannot follow `point_donors` or `follow_up`"


def donor_count_faults(study: Study, donors: int) -> Iterator[str]:
    """Faults that depend on the number of donors per recipient (M2), which a donor file may set."""
    if study.imputation is None:
        return
    imputation, design = study.imputation, study.replicates
    counts = (imputation.point_donors, donors)
    found = f"the study has {counts[0]} of {counts[1]}"
    if "second-neighbour" in study.methods and counts != (1, 2):
        yield f"'second-neighbour' needs 1 point donor of 2 donors; {found}"
    if "fractional" not in study.methods:
        return
    if donors < 2:
        yield "'fractional' moves weight between donors, so `variance_donors` must be at least 2"
    if imputation.indicator == "interpolate" and counts != (1, 2):
        yield f"indicator = 'interpolate' needs 1 point donor of 2 donors; {found}"
    if not design.is_jackknife and (counts != (1, 2) or imputation.adjustment != "donor"):
        yield (
            f"{design.method!r} replicates delete no group, so 'fractional' needs 1 point donor of 2 donors "
            f"and adjust = 'donor'; {found} and adjust = {imputation.adjustment!r}"
        )
    if imputation.adjust == "approximate" and (counts != (2, 2) or design.method != "jackknife" or design.has_fpc):
        yield f"adjust = 'approximate' is derived for 2 point donors of 2, and method 'jackknife' with no fpc; {found}"


def study_faults(study: Study) -> Iterator[str]:
    persons, weighting, imputation = study.persons, study.weighting, study.imputation
    yield from (f"[replicates] {fault}" for fault in _design_faults(study.replicates))
    yield from (f"[variance] {fault}" for fault in _method_faults(study))
    yield from estimate_faults(study.estimates)
    if persons.weight is None and study.replicates.method != "none" and study.facilities is None:
        yield "[persons] needs `weight`, unless it is a census ([replicates] method = 'none')"
    if persons.householder and not persons.household:
        yield "[persons] `householder` needs `household`"
    if persons.partition and (set(study.methods) - {"naive", "fractional"} or study.facilities):
        yield "[persons] `partition` works with the methods 'naive' and 'fractional', and without [facilities]"
    if imputation:
        yield from (f"[imputation] {fault}" for fault in _imputation_faults(imputation))
        if imputation.donors and persons.id is None:
            yield "[imputation] `donors` refers to persons by id, so [persons] needs `id`"
    if study.poverty:
        yield from (f"[poverty] {fault}" for fault in _poverty_faults(study.poverty))
    if weighting:
        if not weighting.dimensions:
            yield "[weighting] needs `rake` or `post_stratify`"
        if _repeated(weighting.dimensions):
            yield "[weighting] names a dimension twice"
        if study.replicates.method == "supplied":
            yield "[weighting] cannot follow supplied replicate weights, which are final"
    if study.facilities:
        if not (imputation and imputation.whole_record):
            yield "[facilities] copies whole records, so it needs [imputation] whole_record = true"
        if persons.weight or persons.household or not persons.id:
            yield "with [facilities], [persons] needs `id`, and has no `weight` (the frame sets it) or `household`"
        if study.replicates.method in ("supplied", "none"):
            yield "[facilities] adds records, so the replicates must be formed here, not 'supplied' or 'none'"
