"""Post-stratify and rake each area in every replicate, and store the factors."""

from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from fracimp_sql import sizes
from fracimp_sql.engine.database import Database
from fracimp_sql.solvers.raking import Raked, rake
from fracimp_sql.study.model import Weighting
from fracimp_sql.weighting.cells import Cells, starts, store_factors


def run(db: Database, weighting: Weighting, every: Cells) -> None:
    def rake_batch(batch: tuple[int, int]) -> Raked:
        cells, controls = every.spans(*batch)
        return rake(
            every.of(cells) * every.responses(cells),
            [margin[cells] - controls.start for margin in every.margins],
            every.targets["total"][controls],
            every.control_areas[controls] - batch[0],
            post_stratify=weighting.post_stratify is not None,
            tolerance=weighting.tolerance,
            max_iterations=weighting.max_iterations,
        )

    firsts = starts(starts(every.areas) * every.width // sizes.RAKED_WEIGHTS)
    with db.timed("weighting/rake"), ThreadPoolExecutor(db.value("engine/threads")) as pool:
        raked = list(pool.map(rake_batch, pairwise([*firsts, len(every.area_ids)])))
    store_factors(db, "fi_raking_factors", every.targets["margin"], np.vstack([batch.factors for batch in raked]))
    misses = np.concatenate([batch.misses for batch in raked])
    fits = {
        "iterations": np.concatenate([batch.iterations for batch in raked]),
        "miss": misses,
        "converged": misses <= weighting.tolerance,
    }
    db.put("insert", "fi_raking", {"area": every.area_ids, **fits})
