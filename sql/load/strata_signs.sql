-- One row per column that could be the strata: nearly all its values have several PSU codes, and those codes repeat
-- across its values. Its rows speak for it if they are sorted by it, or if it meets far fewer PSUs than by chance.
-- inputs: {{ relation }}
with first_rows as materialized (
    select *, row_number() over () as fi_row from {{ relation }}
    limit 50000
),
pairs as (
{% for name in names %}
    select
        {{ name | literal }} as name,
        {{ name | ident }}::varchar as level,
        {{ psu | ident }}::varchar as psu,
        count(*) as persons,
        min(fi_row) as first_row,
        max(fi_row) as last_row
    from first_rows
    group by {{ name | ident }}, {{ psu | ident }}
    {{ "union all" if not loop.last }}
{% endfor %}
),
levels as (
    select name, count(*) as psus, sum(persons) as persons, max(last_row) - min(first_row) + 1 as span
    from pairs
    group by name, level
),
signs as (
    select
        name,
        codes,
        count(*) as levels,
        sum(psus) as pairs,
        avg((psus > 1)::integer) as divided,
        bool_and(span = persons) as is_sorted,
        sum(codes * (1 - (1 - 1 / codes) ** persons)) as by_chance
    from levels
    cross join (select count(distinct {{ psu | ident }}) as codes from first_rows) as all_codes
    group by name, codes
)
select name, levels >= 4 and (is_sorted or pairs < by_chance / 2) as by_its_rows
from signs
where divided >= 0.8 and pairs >= 1.5 * codes
order by pairs desc, name asc
