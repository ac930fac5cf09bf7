-- One row per sample and person in it, with items made missing at random: each person's chance is in proportion to
-- `missing_by`. The draw is simple random within strata. Replicates that compare neighbours in the sort order assume a
-- sample that is spread along it, so for those each stratum is cut into runs, and one unit is drawn from each.
{% import "macros/values.sql" as v %}
{% set unit = v.column(replicates.psu or persons.household or persons.id, "p.fi_person") %}
{% set stratum = v.column(replicates.stratum, "1") %}
{% set spread = replicates.method in ("paired-jackknife", "sdr", "random-groups") or replicates.groups %}
with population as (
    select * from read_parquet({{ path | literal }}, hive_partitioning = false)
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
        * exclude (fi_key),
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
    select
        fi_sample,
        fi_stratum,
        count(*) / {{ 1 if spread else "min(fi_taken)" }} as fi_weight,
        unnest(arg_min(
            fi_unit,
            {{ v.lot(seed, "concat_ws(':', 'sample', fi_sample, fi_stratum, fi_unit)") }},
            {{ 1 if spread else "fi_taken" }}
        )) as fi_unit
    from runs
    cross join unnest({{ numbers | literal }}) as numbers (fi_sample)
    group by fi_sample, fi_stratum, fi_run
)

select
    p.* exclude (fi_person, fi_propensity)
{% for item in (imputation.items if imputation else []) %}
    {% set question = "" if imputation.whole_record else loop.index %}
    {{ "replace (" if loop.first else "," }} if(
        {{ v.lot(seed, "concat_ws(':', 'sample', drawn.fi_sample, '%s', p.fi_person)" % question) }}
        < {{ missing | literal }} * p.fi_propensity * 2 ** 62, null, {{ v.column(item) }}
    ) as {{ item | ident }}{{ ")" if loop.last }}
{% endfor %}
{% if persons.weight %}
    , drawn.fi_weight as {{ persons.weight | ident }}
{% endif %}
    , drawn.fi_sample
    -- No two samples share an id, so each has its own lotteries.
    , drawn.fi_sample * 10000000000 + p.fi_person as fi_member
from population as p
inner join drawn on {{ stratum }} is not distinct from drawn.fi_stratum and {{ unit }} = drawn.fi_unit
order by fi_member
