"""The peers' job in svy: rake 100 replicates by area, and total wages by county. Usage: with_svy.py FOLDER"""

import sys
from pathlib import Path

import polars as pl
import svy


def main(folder: Path) -> None:
    persons = pl.read_csv(folder / "peers.csv", schema_overrides={"county": pl.String})
    controls = pl.read_csv(folder / "controls.csv", schema_overrides={"category": pl.String})
    dimensions = controls["dimension"].unique(maintain_order=True).to_list()
    weight, deleted_in = pl.col("initial_weight"), pl.col("deleted_in")
    swing = (0.5 * (1 - 1 / weight)).sqrt()
    signs = [
        (deleted_in == k + 1 - 2 * (1 - k % 2)).cast(pl.Int8) - (deleted_in == k).cast(pl.Int8) for k in range(1, 101)
    ]
    persons = persons.with_columns(
        weight.cast(pl.Float64),
        *(pl.concat_str("area", name, separator=":").alias(name) for name in dimensions),
        *((weight * (1 + swing * sign)).alias(f"rep{k}") for k, sign in enumerate(signs, 1)),
    )
    targets: dict[str, dict[str, float]] = {name: {} for name in dimensions}
    for area, dimension, category, total in controls.iter_rows():
        targets[dimension][f"{area}:{category}"] = total
    design = svy.Design(wgt="initial_weight", rep_wgts=svy.JackknifeWgts(prefix="rep", n_reps=100, scale=1.0))
    raked = svy.Sample(persons, design).weighting.rake(controls=targets, tol=1e-6, max_iter=1000)
    totals = raked.estimation.total("wage", by="county", method="replication").to_polars()
    totals.select("county", estimate="est", se="se").write_csv(folder / "svy.csv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
