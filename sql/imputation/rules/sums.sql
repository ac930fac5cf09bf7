-- One row per fit and pair of terms: sum_i w_i(k) x_ia x_ib / v_i over its respondents, in some replicates k.
-- The last term is y, so these are the entries of M and of sum w x y / v.
-- inputs: {{ cases }}, {{ weights }}
{% import "macros/wide.sql" as wide %}
with products as (
    select fit, person, a, b, z[a] * z[b] / v as product
    from (
        select *, unnest(range(a, len(z) + 1)) as b
        from (
            select fit, person, v, list_append(x, y) as z, unnest(range(1, len(x) + 1)) as a
            from {{ cases }}
            where not is_recipient
        ) as firsts
    ) as pairs
)

select fit, a, b, [{{ wide.each("sum(w{k} * product)", numbers) }}] as sums
from products
inner join {{ weights }} using (person)
group by fit, a, b
