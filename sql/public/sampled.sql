-- One row per column of a sample of a file's rows: how its blanks and its numbers are written.
-- inputs: fi_persons_raw
with fields as (
    select name, trim(field) as field, count(*) as rows_with_it
    from (
        select
{% for name in names %}
            coalesce({{ name | ident }}::varchar, '') as {{ name | ident }}{{ "," if not loop.last }}
{% endfor %}
        from fi_persons_raw
    ) unpivot (field for name in (columns(*)))
    group by name, trim(field)
),

classed as (
    select *, list_contains({{ words | literal }}::varchar[], field) as is_word, try_cast(field as bigint) as number
    from fields
)

select
    name,
    bool_or(field = '') as has_blanks,
    bool_or(is_word) as has_words,
    bool_and(is_word or regexp_full_match(field, '(-?\d{1,15})?')) and bool_or(regexp_matches(field, '^-?0\d'))
        as padded,
    if(arg_min(rows_with_it, number) > sum(rows_with_it) / 20 and min(number) < 1939, min(number), null)
        as common_lowest
from classed
group by name
