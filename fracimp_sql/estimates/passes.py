"""The two passes over the persons, as lists of templates. Their sums add up across partitions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile

from fracimp_sql.engine.database import Build, Database
from fracimp_sql.estimates.batch import Batch, Reach, reach_of
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Study

# Runs a pass over all the persons, and leaves its sums in the database.
Gather = Callable[[Database, Sequence[Build]], None]


def locally(db: Database, builds: Sequence[Build]) -> None:
    """What an earlier pass has made is at hand."""
    db.build(build for build in builds if build.target not in db.temporary)


def observe(batch: Batch) -> list[Build]:
    """Measure the completed rows of each source."""
    return [
        Build(
            "passes/observed",
            {"batch": batch, "sources": [(plan, rows or plan.rows) for plan in batch.plans], "switched": False},
            into=name,
        )
        for name, rows in {source.observed: source.rows for source in batch.sources}.items()
    ]


def describe(batch: Batch, study: Study) -> list[Build]:
    """The first pass finds the domains and, where a statistic needs it, the distribution."""
    builds = [*observe(batch), Build("passes/cells", {"batch": batch})]
    if study.replicates.has_psus:
        builds.append(Build("passes/cell_psus", {"batch": batch}))
    for family, plans in batch.families:
        builds += [Build(f"statistics/{name}", {"batch": batch, "plans": plans}) for name in family.describe]
    return builds


def _fixed(batch: Batch) -> list[Build]:
    families = [(family, plans) for family, plans in batch.families if not family.refit]
    builds = []
    for source in batch.sources:
        terms, params = f"fi_{source.method}_terms", {"batch": batch, "method": source.method}
        builds += [
            Build("passes/terms", params | {"observed": source.observed, "families": families}, "temp view", terms),
            Build(
                "passes/weighted_sums",
                params | {"terms": terms, "weights": source.weights},
                into=f"fi_{source.method}_sums",
            ),
        ]
    return builds


def _moves(batch: Batch, study: Study, layout: Layout) -> list[Build]:
    reaches: list[Reach] = []
    sources: list[tuple[Plan, str]] = []
    builds = []
    for plan in batch.plans:
        if (reach := reach_of(plan, study, layout, batch.methods)) is None:
            continue
        if reach not in reaches:
            reaches.append(reach)
            name = f"fi_switched_{len(reaches)}"
            builds += [
                Build("passes/switched", {"reach": reach}, into=name),
                Build("passes/switched_rows", {"reach": reach, "switched": name}, "temp view", f"{name}_rows"),
            ]
        sources.append((plan, f"fi_switched_{reaches.index(reach) + 1}_rows"))
    if not sources:
        return []
    params = {"batch": batch, "sources": sources, "switched": True, "families": batch.families}
    builds += [
        Build("passes/observed", params, into="fi_switched_observed"),
        Build("passes/terms", params | {"observed": "fi_switched_observed"}, "temp view", "fi_switched_terms"),
        Build("passes/changes", params),
    ]
    for number, method in enumerate(batch.methods):
        if plans := [plan for plan, _ in sources if method.scheme(plan)]:
            moves = method.moves()
            own = moves.params | {"batch": batch, "method": method.name}
            builds += [replace(moves, params=own, into=f"fi_moves_{number}"), *method.checks(plans)]
    return builds


def by_donor(batch: Batch, study: Study, layout: Layout) -> list[Build]:
    """A last pass, where imputation adds much, finds how much of that each donor is behind."""
    changes = list(takewhile(lambda build: not build.target.startswith("fi_moves_"), _moves(batch, study, layout)))
    return [*changes, Build("passes/donor_moves", {"batch": batch})] if changes else []


def add_up(batch: Batch, study: Study, layout: Layout) -> tuple[list[Build], list[str], list[str]]:
    """The second pass sums the terms in every replicate. With it come its tables of fixed sums, and of moves."""
    builds = [*observe(batch), *_fixed(batch), *_moves(batch, study, layout)]
    fixed = [build.target for build in builds if build.template == "passes/weighted_sums"]
    return builds, fixed, [build.target for build in builds if build.target.startswith("fi_moves_")]
