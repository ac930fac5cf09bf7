"""Primary suppression: withhold the figures that have too few contributors, or one that dominates."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError, argument
from fracimp_sql.estimates import estimator, formulas, variances
from fracimp_sql.estimates.batch import in_batches
from fracimp_sql.estimates.method import Method
from fracimp_sql.estimates.planner import Planner
from fracimp_sql.presentation.tables.figures import Answer, Figure
from fracimp_sql.study import context
from fracimp_sql.study.layout import Layout
from fracimp_sql.study.model import Estimate, Study

WITHHELD = "Withheld, for too few contributors or a dominant one."
PRIMARY_ONLY = (
    "Figures with too few contributors, or a dominant one, are withheld. This is primary suppression only: such a "
    "figure may still follow from totals, or from other tables."
)
_NUMBERS = ["estimate", "se", "naive_se", "ci_lower", "ci_upper", "n", "n_missing", "df", "p_value", "naive_p_value"]


@dataclass
class Screen:
    """Knows which figures of a run may be published."""

    db: Database
    study: Study
    layout: Layout
    _found: dict[str, set[tuple[str, str]] | None] = field(default_factory=dict)

    def _direct(self, estimate: Estimate) -> set[tuple[str, str]] | None:
        db, study, persons = self.db, self.study, self.study.persons
        plans = Planner(db, study, self.layout).plans(estimate)
        keys = {name.lower() for name in (persons.id, persons.household) if name}
        parts = {part for name in keys for part in self.layout.made_from.get(name, [])}
        keys |= {part for part in parts if "serial" in part or part.endswith("_key")}
        if any(keys & set(map(str.lower, plan.columns)) for plan in plans):
            return None
        found: set[tuple[str, str]] = set()
        with db.working():
            for batch in in_batches(estimator.readied(db, study, [Method(study)], plans), [Method(study)], 1):
                with db.working():
                    variances.find_domains(db, study, batch)
                    db.temp("estimates/figures", batch=batch)
                    found |= set(db.rows("presentation/tables/sensitive", batch=batch))
        return found

    def _derived(self, estimate: Estimate) -> set[tuple[str, str]] | None:
        """A figure is withheld wherever one that it is made from is."""
        stored, bad = context.estimates(self.db), defaultdict(set)
        for name in formulas.definitions_behind(self.db, estimate):
            if (found := self.sensitive(stored[name])) is None:
                return None
            for figure, domain in found:
                bad[figure].add(domain)
        used = formulas.figures_behind(self.db, estimate)
        if any(each.domain in bad[each.name] for each in used) or (estimate.statistic == "wald" and any(bad.values())):
            return {(estimate.name, "*")}
        return {(estimate.name, domain) for each in used if each.domain is None for domain in bad[each.name]}

    def sensitive(self, estimate: Estimate) -> set[tuple[str, str]] | None:
        """Names and domains, with * for every domain. None if the estimate picks records out by their ids."""
        if (key := estimate.model_dump_json()) not in self._found:
            quiet, self.db.quiet = self.db.quiet, True
            self._found[key] = self._derived(estimate) if estimate.is_derived else self._direct(estimate)
            self.db.quiet = quiet
        return self._found[key]

    def screened(self, answer: Answer) -> Answer:
        if (found := self.sensitive(answer.estimate)) is None:
            raise InputError(
                f"{answer.title!r} picks records out by their ids, so it cannot go with {argument('public')}"
            )
        hidden = {(name, domain.lower()) for name, domain in found}

        def change(figures: list[Figure]) -> list[Figure]:
            return [
                replace(each, note=WITHHELD, **dict.fromkeys(_NUMBERS))  # type: ignore[arg-type]
                if hidden & {(each.name, each.domain.lower()), (each.name, "*")}
                else each
                for each in figures
            ]

        return answer.changed(change)
