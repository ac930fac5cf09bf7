-- One row: of the other columns that vary, the mean share of a column's groups of rows in which they are constant.
-- It is NULL unless all the groups are of one size.
-- inputs: {{ relation }}
with groups as (
    select
        count(*) as size,
        [
{% for other in others %}
            [min(hash({{ other | ident }})), max(hash({{ other | ident }}))]{{ "," if not loop.last }}
{% endfor %}
        ]::ubigint[][] as ranges
    from {{ relation }}
    group by {{ name | ident }}
),
constancy as (
    select avg((ends[1] = ends[2])::integer) as share
    from (select unnest(ranges) as ends, generate_subscripts(ranges, 1) as place from groups) as spread
    group by place
    having min(ends[1]) < max(ends[2])
)
select if((select min(size) = max(size) from groups), coalesce(avg(share), 0), null) as likeness from constancy
