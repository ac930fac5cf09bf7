-- One row per sample and person, with the keys that let the samples run as one study, and each as if it were alone.
-- Households, families and areas are kept apart. The n-th PSU of a stratum is one PSU across the samples, so that they
-- share their replicates.
{% import "macros/values.sql" as v %}
{% set order = persons.order + ([persons.household] if persons.household else []) + ["fi_member"] %}
{% set unit = v.column(replicates.psu or persons.household, "p.fi_member") %}
with keyed as (
    select
        *,
        dense_rank() over (order by p.fi_sample, {{ v.column(persons.household) }}) as fi_household,
        concat(p.fi_sample, ':', {{ v.column(poverty and poverty.family) }}) as fi_kin,
        concat(p.fi_sample, ':', {{ v.column(persons.partition) }}) as fi_part,
        concat(p.fi_sample, ':', {{ v.column(weighting and weighting.area, "'all'") }}) as fi_area,
        min(({{ v.names(order, "p") }}, 0))
            over (partition by p.fi_sample, {{ v.column(replicates.stratum) }}, {{ unit }}) as fi_first
    from read_parquet({{ path | literal }}, hive_partitioning = false) as p
)

select
    * exclude (fi_first),
    dense_rank() over (partition by p.fi_sample, {{ v.column(replicates.stratum) }} order by p.fi_first) as fi_psu
from keyed as p
order by fi_member
