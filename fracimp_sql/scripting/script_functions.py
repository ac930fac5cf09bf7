"""The two functions through which a script gets imputation-aware standard errors."""

from collections.abc import Mapping, Sequence

from fracimp_sql import methods, pipeline
from fracimp_sql.engine.database import Database
from fracimp_sql.engine.templates import Sql, code
from fracimp_sql.errors import InputError, suggestion
from fracimp_sql.estimates import estimator, variances
from fracimp_sql.estimates.batch import Batch
from fracimp_sql.scripting.script_text import Variable, unmarked
from fracimp_sql.study import context
from fracimp_sql.study.model import Estimate

# The other columns of the table of totals, and of the result.
_TAKEN = {"domain", "method", "replicate", "level", "figure"}
_RESULT = {"estimate", "variance", "se", "n", "note"}


class ScriptFunctions:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._study, self._layout = context.restore(db)
        self._by: dict[str, list[str]] = {}

    def _expression(self, text: object) -> str:
        """A variable on its own can only name a column."""
        if not isinstance(text, Variable):
            return unmarked(str(text))
        if text.text.lower() not in map(str.lower, self._layout.names):
            raise InputError(f"there is no column {text.text!r}. {suggestion(text.text, self._layout.names)}")
        return text.text

    def replicate_totals(
        self,
        totals: Mapping[str, str],
        where: str | None = None,
        by: str | Sequence[str] = (),
        weight: str | None = None,
    ) -> Sql:
        """Weighted totals of some expressions, in every domain, method and replicate. Returns their table's name."""
        if not isinstance(totals, Mapping) or not totals:
            raise InputError('replicate_totals takes named expressions, such as {"people": "1", "wages": "wage"}')
        if self._layout.implicates:
            raise InputError(
                "replicate_totals cannot combine implicates. Use the survey_ aggregates, or a `formula` of estimates."
            )
        columns = [self._expression(name) for name in ([by] if isinstance(by, str) else by)]
        names = [name.lower() for name in [*totals, *columns]]
        clashes = {name for name in names if name in _TAKEN or names.count(name) > 1} | (
            _RESULT & set(names[len(totals) :])
        )
        if clashes:
            raise InputError(
                f"replicate_totals cannot have a total or by column named {min(clashes)!r}; the name is in use"
            )
        measures = {name: self._expression(text) for name, text in totals.items()}
        table = f"fi_script_{len(self._by) + 1}"
        db, study, layout = self._db, self._study, self._layout
        with db.scoped("replicate_totals"):
            condition = None if where is None else self._expression(where)
            question = Estimate(
                name=table, statistic="total", where=condition, by=columns, weight=weight and self._expression(weight)
            )
            (plan,) = pipeline.planned(db, study, layout, lambda planner: [planner.plan(question, measures)])
            earlier = db.temporary
            batch = Batch(estimator.readied(db, study, methods.of(study), [plan]), methods.of(study))
            variances.replicate_totals(db, study, batch)
            variances.find_notes(db, batch)
            working = [name for name in db.temporary if name not in earlier]
            db.temp("estimates/scripts/totals", into=table, plan=plan)
            db.temp("engine/select", into=f"{table}_notes", relation="fi_notes")
            db.drop_temporary(working)
        self._by[table] = plan.by
        return Sql(table)

    def standard_errors(self, formula: str, totals: str) -> Sql:
        """A query for a formula of those totals, with its variance by each method."""
        if totals not in self._by:
            raise InputError("standard_errors takes a formula and the result of replicate_totals")
        text = self._db.render(
            "estimates/scripts/standard_errors",
            formula=code(unmarked(str(formula))),
            totals=totals,
            by=self._by[totals],
        )
        return Sql(text)
