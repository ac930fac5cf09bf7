"""The order of the stages: load → replicates → weighting → donors → completion → methods → estimates → views."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fracimp_sql import methods
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.faults import Faults
from fracimp_sql.errors import InputError
from fracimp_sql.estimates import notes, passes, results
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.estimates.planner import Planner
from fracimp_sql.readers.table import Reader
from fracimp_sql.stages import (
    columns,
    completion,
    context,
    controls,
    design_signs,
    facilities,
    groups,
    load,
    missing_codes,
    replicates,
    views,
    weighting,
)
from fracimp_sql.stages.donors import finding
from fracimp_sql.stages.roles import Roles
from fracimp_sql.study.files import StudyFile, StudyLike, read_study
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Estimate, Study
from fracimp_sql.study.rules import study_faults

# The folders of sql/ whose templates a partition runs, in `weigh_and_impute` and in the passes of the estimates.
PARTITIONED = ("weighting", "donors", "completion", "switches", "fractions", "reuse", "passes", "statistics")


def load_study(study: StudyLike) -> StudyFile:
    """A study whose keys go together, and suit its methods."""
    file = read_study(study)
    if faults := [*study_faults(file.study), *methods.faults(file.study)]:
        raise InputError(*(f"{file.name}: {fault}" for fault in faults))
    return replace(file, study=controls.with_own_totals(facilities.with_refit(file.study)))


def _check_estimates(db: Database, faults: Faults, study: Study, layout: Layout) -> list[Plan]:
    """Try the estimates' expressions on the file's columns, before any long stage."""
    with columns.explaining_text(db, layout, "fi_persons"):
        completion.outline_rows(db)
    planner, plans = Planner(db, study, layout, "fi_outline_rows"), []
    with faults.collecting():
        groups.check_recodes(db, study, layout)
    for estimate in study.estimates:
        with faults.collecting():
            plans += planner.plans(estimate)
    return plans


def prepare(db: Database, file: StudyFile, scratch: Path) -> tuple[Layout, list[Plan]]:
    """Read and check every input, and form the replicates. Raises all the faults found, together."""
    study, layout, faults, plans = file.study, Layout(), Faults(db), []
    context.bind(db, study, layout)
    reader = Reader(db, faults, file.folder, scratch, connection=file.connection)
    for doubt in file.doubts:
        db.warn("input", doubt)
    with faults.collecting():
        label = load.run(reader, study, layout, methods.donor_count)
        with faults.collecting():
            plans = _check_estimates(db, faults, study, layout)
        with faults.collecting():
            replicates.run(db, faults, study.replicates, layout, label)
        if study.weighting:
            controls.run(reader, study.weighting, layout)
        if study.facilities:
            facilities.review(db, study)
    faults.stop_if_any()
    missing_codes.review(db, layout, {*map(str.lower, [*study.items, *layout.income]), *_columns_measured(plans)})
    missing_codes.review_spellings(db, study, layout, Roles(study).categories, everywhere=True)
    missing_codes.review_spellings(db, study, layout, _columns_used(plans))
    design_signs.review(db, study, layout)
    context.save_inputs(db, reader.inputs)
    db.drop_temporary()
    groups.admit(db, study, layout, _columns_read(plans))
    return layout, plans


def _columns_read(plans: Sequence[Plan]) -> set[str]:
    return {name for plan in plans for name in plan.reads}


def _columns_used(plans: Sequence[Plan]) -> set[str]:
    return {name for plan in plans for name in plan.used}


def _columns_measured(plans: Sequence[Plan]) -> set[str]:
    return {name for plan in plans for name in plan.measured}


def _item_sets(layout: Layout, items: Sequence[Item]) -> list[list[Item]]:
    """The plain items, and those of each group."""
    return [layout.items_of(group) for group in dict.fromkeys(item.group for item in items)]


def _find_donors(db: Database, study: Study, layout: Layout, items: Sequence[Item]) -> None:
    households = max(method.households for method in methods.of(study))
    for some in _item_sets(layout, items):
        assert study.imputation is not None
        with db.working(), db.unordered():
            finding.run(db, study, study.imputation.for_group(some[0].group), layout, some, households)
            for method in methods.of(study):
                with db.scoped(", ".join(item.name for item in some)):
                    method.search(db, layout, some)


def _prepare_methods(db: Database, study: Study, layout: Layout, items: Sequence[Item]) -> None:
    for some in _item_sets(layout, items):
        for method in methods.of(study):
            with db.scoped(", ".join(item.name for item in some)), db.working(), db.unordered():
                method.prepare(db, layout, some)


def _review(db: Database, study: Study, layout: Layout, items: Sequence[Item]) -> None:
    for some in _item_sets(layout, items):
        finding.review(db, study, layout, some)
        for method in methods.of(study):
            method.review(db, layout, some)


def _define_method_views(db: Database, study: Study) -> None:
    for kind in methods.ALL:
        kind.define_views(db, study)


def define_views(db: Database, study: Study, layout: Layout) -> None:
    """Make the internal views of a database whose tables are all there."""
    weighting.define_weights(db, study, layout)
    completion.define_rows(db, study)
    _define_method_views(db, study)
    for method in methods.of(study):
        method.define_stored_views(db)


def weigh_and_impute(db: Database, study: Study, layout: Layout) -> None:
    """The stages that each partition can run alone."""
    weighting.run(db, study, layout)
    _find_donors(db, study, layout, layout.items)
    completion.run(db, study, layout)
    _define_method_views(db, study)
    _prepare_methods(db, study, layout, layout.items)


def finish(
    db: Database, file: StudyFile, layout: Layout, plans: Sequence[Plan], gather: passes.Gather = passes.locally
) -> None:
    study = file.study
    db.insert("replicates/method_coefficients", into="fi_coefficients")
    if study.weighting:
        weighting.review(db, study.weighting)
    _review(db, study, layout, layout.items)
    _store(db, study, layout, study.estimates, plans, gather)
    context.save(db, file, layout)


def _store(
    db: Database,
    study: Study,
    layout: Layout,
    estimates: Sequence[Estimate],
    plans: Sequence[Plan],
    gather: passes.Gather = passes.locally,
) -> None:
    noted = [notes.reviewed(db, study, layout, plan) for plan in plans]
    results.run(db, study, layout, methods.of(study), estimates, noted, gather)


def run(db: Database, file: StudyFile, scratch: Path) -> None:
    layout, plans = prepare(db, file, scratch)
    weigh_and_impute(db, file.study, layout)
    finish(db, file, layout, plans)
    views.create_all(db)
    db.save_log()


def lacks_donors(study: Study, layout: Layout, plans: Sequence[Plan]) -> bool:
    """Whether some plans are the first to use a group."""
    return bool(groups.lacking(study, layout, _columns_read(plans)))


def provide_donors(db: Database, study: Study, layout: Layout, plans: Sequence[Plan]) -> None:
    """In a finished database, infer and store the donors of the groups that some plans are the first to use."""
    if items := groups.admit(db, study, layout, _columns_read(plans)):
        _find_donors(db, study, layout, items)
        _prepare_methods(db, study, layout, items)
        _review(db, study, layout, items)
        context.save_layout(db, layout)


def provide_for(db: Database, study: Study, layout: Layout, plans: Sequence[Plan]) -> None:
    """In a finished database, whatever some new plans need: their cautions and their donors."""
    missing_codes.review(db, layout, _columns_measured(plans))
    missing_codes.review_spellings(db, study, layout, _columns_used(plans))
    provide_donors(db, study, layout, plans)


def store(db: Database, study: Study, layout: Layout, estimates: Sequence[Estimate], plans: Sequence[Plan]) -> None:
    provide_for(db, study, layout, plans)
    _store(db, study, layout, estimates, plans)


def add_estimates(db: Database, study: Study, layout: Layout, estimates: Sequence[Estimate]) -> None:
    planner = Planner(db, study, layout)
    plans = [plan for estimate in estimates for plan in planner.plans(estimate)]
    earlier = views.by_columns(db)
    store(db, study, layout, estimates, plans)
    if views.by_columns(db) != earlier:
        views.refresh(db)
