"""The public-file job in svy: naive poverty and mean income by PUMA. Usage: acs_with_svy.py FILE.csv OUT.csv"""

import sys

import polars as pl
import svy


def main(source: str, out: str) -> None:
    persons = pl.read_csv(source, infer_schema_length=20_000, schema_overrides={"ST": pl.String, "PUMA": pl.String})
    persons = persons.with_columns(
        area=pl.concat_str("ST", "PUMA", separator="-"),
        poor=(pl.col("POVPIP") < 100).cast(pl.Float64),
        income=pl.col("PINCP") * pl.col("ADJINC") / 1e6,
    )
    sample = svy.Sample(persons, svy.Design(wgt="PWGTP", rep_wgts=svy.SdrWgts(prefix="PWGTP", n_reps=80)))
    options = {"by": "area", "method": "replication", "variance_center": "estimate", "drop_nulls": True}
    means = [sample.estimation.mean(name, **options).to_polars() for name in ("poor", "income")]
    rows = [
        each.select("area", "se", estimate="est", name=pl.lit(name))
        for each, name in zip(means, ("poor", "income"), strict=True)
    ]
    pl.concat(rows).write_csv(out)


if __name__ == "__main__":
    main(*sys.argv[1:])
