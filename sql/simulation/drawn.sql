-- One row per person in a sample of units, with items made missing at random: each person's chance is in proportion to
-- `missing_by`. The draw is simple random within strata. Replicates that compare neighbours in the sort order assume a
-- sample that is spread along it, so for those each stratum is cut into runs, and one unit is drawn from each.
{% import "macros/values.sql" as v %}
{% set unit = v.column(replicates.psu or persons.household or persons.id, "p.fi_person") %}
{% set stratum = v.column(replicates.stratum, "1") %}
{% set spread = replicates.method in ("paired-jackknife", "sdr", "random-groups") or replicates.groups %}
{% set key = seed ~ ":sample:" ~ number %}
with population as (
    select *, {{ missing | literal }} * fi_propensity as fi_chance
    from read_parquet({{ path | literal }}, hive_partitioning = false)
),

units as (
    select
        {{ stratum }} as fi_stratum,
        {{ unit }} as fi_unit,
        min(({{ v.names(persons.order + ["fi_person"], "p") }}, 0)) as fi_key
    from population as p
    group by all
),

runs as (
    select
        *,
        greatest(1, round({{ fraction | literal }} * count(*) over in_stratum))::bigint as fi_taken,
{% if spread %}
        (row_number() over (in_stratum order by fi_key) - 1) * fi_taken // count(*) over in_stratum as fi_run
{% else %}
        0 as fi_run
{% endif %}
    from units
    window in_stratum as (partition by fi_stratum)
),

drawn as (
    select *, count(*) over in_run / {{ 1 if spread else "fi_taken" }} as fi_weight
    from runs
    window in_run as (partition by fi_stratum, fi_run)
    qualify
        row_number() over (in_run order by {{ v.lot(key, "concat_ws(':', fi_stratum, fi_unit)") }})
        <= {{ 1 if spread else "fi_taken" }}
)

select
    p.* exclude (fi_person, fi_propensity, fi_chance)
    {% for item in (imputation.items if imputation else []) %}{{ "replace (" if loop.first }}
        if({{ v.lot(key ~ ":" ~ ("" if imputation.whole_record else loop.index), "p.fi_person") }}
            < p.fi_chance * 2 ** 62, null, {{ v.column(item) }})
            as {{ item | ident }}{{ ")" if loop.last else "," }}
    {% endfor %}
{% if persons.weight %}
    , drawn.fi_weight as {{ persons.weight | ident }}
{% endif %}
from population as p
inner join drawn on {{ stratum }} is not distinct from drawn.fi_stratum and {{ unit }} = drawn.fi_unit
order by p.fi_person
