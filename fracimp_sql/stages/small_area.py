"""Arrange direct estimates and predictors for the area model, fit it, and store the results."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError
from fracimp_sql.solvers.area_model import Fit, Floats, fit

CONSTANT = "(constant)"
# The fewest areas, beyond one for each coefficient, from which to estimate a variance.
_SPARE_AREAS = 3
# Correlations this close to singular would make some combination of an area's estimates pass for certain.
_SINGULAR = 1e-8


def _design(
    values: Floats, columns: Sequence[str], using: Mapping[str, Sequence[str]], seen: NDArray[np.bool_]
) -> Floats:
    """Each characteristic has its own block of coefficients."""
    blocks = []
    for index, (name, predictors) in enumerate(using.items()):
        terms = [CONSTANT, *predictors]
        block = values[:, [[CONSTANT, *columns].index(term) for term in terms]]
        sampled = block[seen[:, index]]
        if len(sampled) < len(terms) + _SPARE_AREAS:
            raise InputError(
                f"too few areas: {name} has usable direct estimates in {len(sampled)}, and a model with "
                f"{len(terms)} coefficient(s) needs at least {len(terms) + _SPARE_AREAS}"
            )
        scaled = sampled / np.maximum(np.linalg.norm(sampled, axis=0), np.finfo(float).tiny)
        for count in range(2, len(terms) + 1):
            if np.linalg.matrix_rank(scaled[:, :count], tol=1e-7) < count:
                raise InputError(
                    f"the predictors of {name} are collinear: in the sampled areas, {terms[count - 1]} is a "
                    f"combination of {', '.join(terms[: count - 1])}. Leave it out."
                )
        blocks.append(np.einsum("sp,i->sip", block, np.eye(len(using))[index]))
    return np.concatenate(blocks, axis=2)


def _directs(db: Database, areas: int, size: int, method: str) -> tuple[Floats, Floats]:
    direct, sampling = np.full((areas, size), np.nan), np.zeros((areas, size, size))
    for place, index, _, _, estimate, _ in db.rows("engine/select", relation="fi_directs"):
        direct[place, index] = np.nan if estimate is None else estimate
    for place, index, other, covariance in db.rows("small_area/sampling_covariances", method=method):
        sampling[place, index, other] = covariance
    return direct, sampling


def _store(
    db: Database, model: str, method: str, using: Mapping[str, Sequence[str]], result: Fit, by_area: dict[str, object]
) -> None:
    def put(table: str, columns: Mapping[str, object]) -> None:
        arrays = {
            name: pa.array(np.ravel(np.asarray(values), order="F"), from_pandas=True)
            for name, values in columns.items()
        }
        db.put("insert", table, {"model": [model] * len(arrays["name"]), **arrays})

    names = np.array(list(using))
    fitted = {key: getattr(result, key) for key in ("regression", "composite", "shrinkage", "mse")}
    db.execute("small_area/forget", model=model)
    put("fi_area_estimates", {"name": np.broadcast_to(names, result.mse.shape), **by_area, **fitted})
    owners, terms = zip(
        *((name, term) for name, predictors in using.items() for term in [CONSTANT, *predictors]), strict=True
    )
    put(
        "fi_area_coefficients",
        {"name": owners, "predictor": terms, "coefficient": result.coefficients, "se": result.coefficient_se},
    )
    first, second = np.meshgrid(names, names)
    put(
        "fi_area_covariance",
        {"method": [method] * first.size, "name": first, "other_name": second, "covariance": result.covariance},
    )


def run(db: Database, model: str, method: str, using: Mapping[str, Sequence[str]], columns: Sequence[str]) -> None:
    """Fit from the working tables `fi_areas` and `fi_directs`. `columns` names the predictors in the first."""
    areas = db.stored("fi_areas").sort_by("place")
    direct, sampling = _directs(db, len(areas), len(using), method)
    variance = np.einsum("sii->si", sampling).copy()
    # A direct variance of zero comes from too little sample, not from certainty.
    seen = ~np.isnan(direct) & (variance > 1e-18 * np.nan_to_num(direct) ** 2)
    spread = np.sqrt(np.where(seen, variance, np.inf))
    correlation = sampling / spread[:, :, None] / spread[:, None, :] + np.eye(len(using)) * ~seen[:, :, None]
    singular = np.linalg.eigvalsh(correlation)[:, 0] < _SINGULAR
    sampling[singular] *= np.eye(len(using))
    x = _design(np.array(areas["predictors"].to_pylist()), columns, using, seen)
    with db.timed("small_area/fit"):
        result = fit(np.where(seen, direct, np.nan), sampling, x)
    flat = np.diag(result.covariance) == 0
    for name in np.array(list(using))[flat]:
        db.warn(
            "small-area",
            f"In model {model}, the model variance of {name} is 0, so every composite is the regression estimate.",
        )
    notes = {
        "The area has no direct estimate.": np.isnan(direct),
        "The direct variance is 0 or undefined, so the direct estimate is not used.": ~seen,
        "The direct estimates are perfectly correlated here, so their covariances are not used.": singular[:, None],
        "The model variance is 0.": flat,
    }
    by_area: dict[str, object] = {
        "area": np.broadcast_to(np.array(areas["area"].to_pylist())[:, None], direct.shape),
        "direct": direct,
        "direct_variance": np.where(seen, variance, np.nan),
        "note": np.array([*notes, None])[
            np.select(list(np.broadcast_arrays(*notes.values())), range(len(notes)), len(notes))
        ],
    }
    _store(db, model, method, using, result, by_area)
