-- One row per name, domain and imputation-aware method, beside the naive standard error.
with paired as (
    select
        *,
        max(case when method = 'naive' then se end) over (partition by name, domain) as fi_naive_se
    from (select *, row_number() over () as fi_place from estimates) as ordered
)

select
    name as name,
    domain as domain,
    {{ later.label }} as {{ later.label }},
{% for column in by_columns %}
    {{ column.name | ident }} as {{ column.name | ident }},
{% endfor %}
    estimate as estimate,
    fi_naive_se as naive_se,
    se as adjusted_se,
    std_se as std_se,
    moe as moe,
    method as method,
    n as n,
    note as note
from paired
where method {{ "<>" if methods | length > 1 else "=" }} 'naive'
order by fi_place
