-- One row per code, or blank, that the persons with some values of another column all have, and nobody else.
-- inputs: fi_staged
with first_rows as materialized (
    select *, row_number() over () as fi_row from fi_staged
    limit 1000
),
gates as (
    select
        fi_row,
        unnest({{ gates | literal }}) as gate,
        unnest([{% for name in gates %}{{ name | ident }}::varchar{{ ", " if not loop.last }}{% endfor %}]) as answer
    from first_rows
),
marked as (
    select * from (
        select
            fi_row,
            unnest(range({{ tried | length }})) as number,
            unnest({{ tried | map("first") | list | literal }}) as name,
            unnest([
{% for name, text, _ in tried %}
                {{ name | ident }}::varchar is not distinct from {{ text | literal }}{{ "," if not loop.last }}
{% endfor %}
            ]) as has_it
        from first_rows
    ) as spread
    where has_it
),
answers as (
    select gate, answer, count(*) as persons from gates where answer is not null group by gate, answer
),
met as (
    select number, gate, answer, count(*) as with_it
    from marked
    inner join gates using (fi_row)
    where gate <> name
    group by number, gate, answer
)
select number
from met
left join answers using (gate, answer)
group by number, gate
having
    bool_and(with_it is not distinct from persons)
    and sum(with_it) between 10 and (select count(*) from first_rows) - 10
