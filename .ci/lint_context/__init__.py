"""Values for the SQL templates' variables, so that sqlfluff can render them. It sees each public name here."""

from types import SimpleNamespace as _Values

from fracimp_sql.engine.templates import FILTERS as SQLFLUFF_JINJA_FILTERS  # noqa: F401
from fracimp_sql.readers.column_types import Column as _Column
from fracimp_sql.readers.column_types import Kind as bits  # noqa: F401
from fracimp_sql.readers.piece import Piece as _Piece
from fracimp_sql.stages.estimates.plan import Plan as _Plan
from fracimp_sql.study.layout import DERIVED as _DERIVED
from fracimp_sql.study.layout import Item as _Item
from fracimp_sql.study.layout import Layout as _Layout
from fracimp_sql.study.model import Study as _Study

_study = _Study.model_validate(
    {
        "persons": {"source": "p.csv", "id": "id", "household": "home", "weight": "wt", "partition": "state"},
        "facilities": {"source": "f.csv", "id": "facility", "population": "residents", "represent": [["county"]]},
        "weighting": {"controls": "c.csv", "area": "area", "rake": ["sex"]},
        "imputation": {"items": ["wage"], "order": "age", "follow_up": {"area": "area", "sampled": "visited"}},
        "poverty": {"year": 1999, "age": "age"},
        "estimates": [{"name": "gap", "statistic": "difference", "of": "a", "minus": "b"}],
    }
)
globals().update(dict(_study))
del globals()["columns"]

item = _Item(number=1, name="wage", numeric=True, income=True)
layout = _Layout(
    columns={"wage": "DOUBLE"}, items=[item], income=["wage"], derived={name: name for name in _DERIVED},
    replicate_columns=["rep1", "rep2"], replicate_count=2, donor_count=2,
)  # fmt: skip
plan = _Plan(
    name="wages", statistic="total", kind="totals", measures={"y": "wage"}, where="true", by=["county"],
    by_types=["VARCHAR"], p=0.5, methods=["naive", "fractional"], rows="fi_rows", items=[1], swapped=[1],
    reach="family", scheme="swap", only_poor=True,
)  # fmt: skip

about = alias = area = expression = formula = imputed = members = model = name = origin = path = person = "a"
raw = relation = rows = source = table = target = totals = view = weight = weights = "b"
by = flags = frame_columns = inexact = keys = names = paths = predictors = real = required = shared = ["c"]
tables = textual = universes = ["d"]
contrasts = data_items = depth = draws = examples = extra_uses = files = fraction = growth = households = 1
count = groups = level = levels = min_donors = missing = most_donors = number = rank = rho = 2
by_group = can_vanish = crowded = current = first = integer_ids = is_wide = new = numeric_order = True
switched = tidy_rows = True
unsorted = read_only = redrawn = False
axes = bars = coefficients = numbers = ranks = [1, 2]
action, catalog, format, kind, method, scheme = "begin", None, "csv", "table", "fractional", "family"
query, methods, items, difference = "select 1 as e, 2 as f", _study.methods, [item], _study.estimates[0]
by_columns = [_Values(name="county", type="VARCHAR", places={"wages": 1})]
columns = [_Column("wage", "number")]
codes, comments, waiting = {"wage": [-9]}, {"wage": "Wages"}, {"01": 1}
definitions, nested, readings = [("g", "1", False)], [("home", "households", "state")], [("h", "i", "j")]
pieces = [(_Piece("p.csv", ["wage"], "csv", "p.csv"), {0: "wage"})]
