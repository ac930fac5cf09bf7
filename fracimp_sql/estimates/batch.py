"""Some plans that are computed together, and what their templates need to know of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from fracimp_sql.engine.batches import batches
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.plan import Plan
from fracimp_sql.study.layout import Item, Layout
from fracimp_sql.study.model import Study
from fracimp_sql.study.statistics import Family, families


@dataclass(frozen=True)
class Source:
    """The completed rows and the weights behind a method's replicates."""

    method: str
    rows: str | None
    weights: str

    @property
    def observed(self) -> str:
        return f"fi_observed_{self.method}" if self.rows else "fi_observed"


@dataclass(frozen=True)
class Reach:
    """What switches can change in some estimates."""

    schemes: list[str]
    # The items that they read, those of them that a household shares, and the items whose switches matter.
    items: list[Item]
    shared_items: list[Item]
    moving_items: list[Item]
    derived: list[str]
    # The name and SQL of each recode and column that must be worked out again, in order.
    recodes: list[tuple[str, str]]
    columns: list[tuple[str, str]]

    @property
    def whole(self) -> str:
        """Whose rows a switch can change: the person's own, or those of its family or its household."""
        if self.shared_items or "household_income" in self.derived:
            return "unit"
        return "family" if set(self.derived) - {"person_income"} else "person"

    @property
    def inputs(self) -> list[str]:
        return [f"input_{item.number}" for item in self.items] + self.derived


def reach_of(plan: Plan, study: Study, layout: Layout, methods: Sequence[Method]) -> Reach | None:
    """None if no switch can change the estimate."""
    schemes = sorted({scheme for method in methods if (scheme := method.scheme(plan))})
    moving = [item for item in layout.items if item.name.lower() in plan.reads]
    if not (schemes and moving and study.imputation):
        return None
    items, groups = [item for item in moving if item.name.lower() in plan.items], study.imputation.groups
    columns = layout.moving_columns | layout.late_columns
    return Reach(
        schemes=schemes,
        items=items,
        shared_items=[item for item in items if item.group and groups[item.group].household],
        moving_items=moving,
        derived=sorted(plan.derived),
        recodes=[(name, layout.sql(text)) for name, text in study.moving_recodes.items() if name.lower() in plan.reads],
        columns=[(name, sql) for name, sql in columns.items() if name.lower() in plan.reads],
    )


@dataclass(frozen=True)
class Batch:
    plans: list[Plan]
    methods: Sequence[Method]

    @property
    def scope(self) -> str:
        return ", ".join(dict.fromkeys(f"estimate {plan.name!r}" for plan in self.plans))

    @property
    def weights(self) -> str:
        return self.plans[0].weights

    @property
    def depths(self) -> range:
        return range(1, max(plan.depth for plan in self.plans) + 1)

    @property
    def terms(self) -> range:
        return range(1, max(max(len(plan.measures), plan.family.totals) for plan in self.plans) + 1)

    @property
    def patterns(self) -> list[int]:
        return sorted({pattern for plan in self.plans for pattern in plan.patterns})

    @property
    def sources(self) -> list[Source]:
        own = [method for method in self.methods if self.bases[method.name] == method.name]
        return [Source(method.name, method.rows, method.weights or self.weights) for method in own]

    @property
    def bases(self) -> dict[str, str]:
        """For each method, the one whose totals it starts from."""
        return {method.name: method.name if method.rows or method.weights else "naive" for method in self.methods}

    @property
    def families(self) -> list[tuple[Family, list[Plan]]]:
        names = dict.fromkeys(plan.statistic.family for plan in self.plans)
        return [(families()[name], [plan for plan in self.plans if plan.statistic.family == name]) for name in names]


def in_batches(plans: Sequence[Plan], methods: Sequence[Method], rows: int) -> Iterator[Batch]:
    together = sorted((plan for plan in plans if not plan.family.alone), key=lambda plan: plan.weights)
    for _, alike in groupby(together, key=lambda plan: plan.weights):
        # Their working tables are narrow, so they can have twice the rows.
        for some in batches(list(alike), rows // 2):
            yield Batch([replace(plan, number=number) for number, plan in enumerate(some, 1)], methods)
    yield from (Batch([plan], methods) for plan in plans if plan.family.alone)
