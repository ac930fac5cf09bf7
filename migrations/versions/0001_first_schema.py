"""The tables whose columns are the same in every study.

Persons, completed values and the wide replicate tables take their columns from the study, so their
templates create them. The template that fills a table says what its columns mean. There are no keys or
indexes: they would slow the bulk inserts, and the inputs are checked before anything is inserted.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

INT, BIG, REAL, TEXT, FLAG = sa.Integer(), sa.BigInteger(), sa.Double[float](), sa.String(), sa.Boolean()
TEXTS = sa.ARRAY(sa.String())


def _table(name: str, /, **columns: sa.types.TypeEngine[Any]) -> None:
    op.create_table(name, *(sa.Column(column, kind) for column, kind in columns.items()))


def _run() -> None:
    _table(
        "fi_run",
        title=TEXT,
        version=TEXT,
        seed=BIG,
        finished_at=sa.DateTime(),
        study_text=TEXT,
        study=TEXT,
        layout=TEXT,
    )
    _table("fi_inputs", role=TEXT, source=TEXT, bytes=BIG, sha256=TEXT)
    _table("fi_steps", position=INT, step=TEXT, scope=TEXT, kind=TEXT, target=TEXT, sql=TEXT, seconds=REAL)
    _table("fi_warnings", topic=TEXT, message=TEXT)
    _table("fi_objects", name=TEXT)


def _sample() -> None:
    _table("fi_items", item=INT, name=TEXT)
    _table(
        "fi_sample", person=INT, id=TEXT, position=INT, household=INT, family=INT, unit=INT, is_householder=FLAG,
        initial_weight=REAL, status=TEXT, part=TEXT,
    )  # fmt: skip
    _table("fi_thresholds", person=INT, threshold=REAL, published_poor=FLAG)
    _table("fi_design", person=INT, factor_class=INT, amplitude=REAL, deleted_in=INT, cluster=INT)
    _table("fi_replicates", replicate=INT, coefficient=REAL, stratum=TEXT, deletes=TEXT)
    _table("fi_shifts", factor_class=INT, replicate=INT, shift=REAL)


def _weighting() -> None:
    _table(
        "fi_margins", area=INT, area_code=TEXT, dimension=INT, dimension_name=TEXT, category=TEXT, total=REAL,
        persons=BIG, margin=INT, merged_into=TEXT, reason=TEXT,
    )  # fmt: skip
    _table("fi_raking", area=INT, iterations=INT, miss=REAL, converged=FLAG)


def _imputation() -> None:
    _table("fi_donors", item=INT, recipient=INT, rank=INT, donor=INT, origin=TEXT, cell_level=INT)
    _table("fi_redraws", item=INT, recipient=INT, draw=INT, donor=INT)
    _table("fi_donor_weights", item=INT, donor=INT, weight=REAL, recipients=INT, alpha=REAL, phi=REAL, deficit=REAL)
    _table("fi_fraction_steps", item=INT, recipient=INT, rank=INT, donor=INT, replicate=INT, adjustment=INT, step=REAL)
    _table("fi_adjustments", item=INT, adjustment=INT, quadratic=REAL, linear=REAL, owed=REAL, b=REAL, outcome=TEXT)
    _table(
        "fi_swaps", scheme=TEXT, recipient=INT, item=INT, rank=INT, family=INT, unit=INT,
        earlier=sa.ARRAY(sa.Integer()), gap_before=REAL, gap=REAL,
    )  # fmt: skip
    _table(
        "fi_changes", method=TEXT, scheme=TEXT, recipient=INT, item=INT, rank=INT, replicate=INT, donor=INT, amount=REAL
    )
    _table("fi_coefficients", method=TEXT, replicate=INT, coefficient=REAL)
    _table(
        "fi_inflation", by_values=TEXTS, characteristic=TEXT, data_items=REAL, within=REAL,
        between_imputations=REAL, factor=REAL,
    )  # fmt: skip


def _results() -> None:
    _table(
        "fi_definitions",
        position=INT,
        name=TEXT,
        statistic=TEXT,
        by_names=TEXTS,
        by_types=TEXTS,
        definition=TEXT,
        largest_alpha=REAL,
    )
    _table(
        "fi_results", definition=TEXT, name=TEXT, level=TEXT, domain=TEXT, domain_order=INT, by_values=TEXTS,
        method=TEXT, estimate=REAL, variance=REAL, srs_variance=REAL, p_value=REAL, n=BIG, n_missing=BIG, note=TEXT,
    )  # fmt: skip
    _table(
        "fi_replicate_estimates",
        definition=TEXT,
        name=TEXT,
        domain=TEXT,
        method=TEXT,
        replicate=INT,
        estimate=REAL,
        deviation=REAL,
    )


def _models() -> None:
    _table(
        "fi_area_estimates", model=TEXT, name=TEXT, area=TEXT, direct=REAL, direct_variance=REAL, regression=REAL,
        composite=REAL, shrinkage=REAL, mse=REAL, note=TEXT,
    )  # fmt: skip
    _table("fi_area_coefficients", model=TEXT, name=TEXT, predictor=TEXT, coefficient=REAL, se=REAL)
    _table("fi_area_covariance", model=TEXT, method=TEXT, name=TEXT, other_name=TEXT, covariance=REAL)
    _table("fi_simulation_truth", name=TEXT, domain=TEXT, truth=REAL)
    _table(
        "fi_simulation_samples", sample_number=INT, name=TEXT, domain=TEXT, method=TEXT, estimate=REAL, variance=REAL
    )


def upgrade() -> None:
    for part in (_run, _sample, _weighting, _imputation, _results, _models):
        part()
