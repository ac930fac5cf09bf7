-- One row per person in a simple random sample of units from each stratum, with items made missing at random.
{% import "macros/values.sql" as v %}
{% set unit = v.column(replicates.psu or persons.household or persons.id, "p.fi_person") %}
{% set stratum = v.column(replicates.stratum, "1") %}
{% set key = seed ~ ":sample:" ~ number %}
with population as (
    select * from read_parquet({{ path | literal }}, hive_partitioning = false)
),

units as (
    select distinct {{ stratum }} as fi_stratum, {{ unit }} as fi_unit from population as p
),

drawn as (
    select
        *,
        count(*) over (partition by fi_stratum) as fi_units,
        greatest(1, round({{ fraction | literal }} * fi_units)) as fi_taken
    from units
    qualify row_number() over (partition by fi_stratum order by {{ v.lot(key, "concat_ws(':', fi_stratum, fi_unit)") }}) <= fi_taken
)

select
    p.* exclude (fi_person){% for item in (imputation.items if imputation else []) %}{{ " replace (" if loop.first }}
        if({{ v.lot(key ~ ":" ~ ("" if imputation.whole_record else loop.index), "p.fi_person") }} < {{ missing | literal }} * 2 ** 62, null, {{ v.column(item) }})
            as {{ item | ident }}{{ ")" if loop.last else "," }}
    {%- endfor %}
{% if persons.weight %}
    , drawn.fi_units / drawn.fi_taken as {{ persons.weight | ident }}
{% endif %}
from population as p
inner join drawn on {{ stratum }} is not distinct from drawn.fi_stratum and {{ unit }} = drawn.fi_unit
order by p.fi_person
