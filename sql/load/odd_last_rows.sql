-- One row per last row that opens with a word, in a column that otherwise holds numbers, or with a word for a count.
-- It is certainly no person if half of its other cells are about the number of the rows above it.
-- inputs: {{ raw }}
{% import "macros/values.sql" as v %}
with numbered as (
    select
        row_number() over () as fi_row,
        {{ v.clean(names[0] | ident) }} as opening,
        [{% for name in names[1:] %}try_cast({{ name | ident }} as double){{ ", " if not loop.last }}{% endfor %}]
            as numbers
    from {{ raw | ident }}
),
placed as (
    select
        *,
        regexp_matches(opening, '^\D+$') as is_word,
        fi_row > max(fi_row) over () - 10 and fi_row > 5 as is_late,
        2 * list_count([1 for number in numbers if fi_row - number between 1 and 10])
        >= greatest(list_count(numbers), 3) as counts
    from numbered
)
select fi_row, opening as text, counts as certain
from placed
where is_word
qualify is_late and (bool_and(is_late) over () or (counts and regexp_full_match(opening, {{ count | literal }})))
order by fi_row
