-- One row per column and value that probably stands for a missing answer, because of its words or its digits.
-- Digits count if they are of the usual kinds (9999999, 998, 777, -9, -666666666), and lie apart from the rest.
-- inputs: {{ relation }}
{% import "macros/values.sql" as v %}
{% set words %}
(?i)(refus(ed|al|e)|declined|don.?t know|do not know|dk|dont know|no (answer|response)|missing|unknown|n/a|niu{##}
|not (stated|ascertained|answered|reported|applicable|in universe|asked)|inapplicable|prefer not)\b.*
{%- endset %}
{# One digit many times over, or the end of a type's range. #}
{% set repeated %}
{% for digit in range(1, 10) %}{{ digit }}{5,}|{% endfor %}3276[78]|214748364[78]|[\d.]+e\+(3\d|\d{3})
{%- endset %}
with tallies as (
{% for name in names %}
    select
        {{ name | literal }} as column_name,
        {{ name | ident }}::varchar as code,
        try_cast({{ name | ident }}::varchar as double) as number,
        count(*) as persons
    from {{ relation }}
    where {{ name | ident }} is not null
    group by {{ name | ident }}
    {{ "union all" if not loop.last }}
{% endfor %}
),

shaped as (
    select
        *,
        coalesce(regexp_full_match(code, '-?({{ repeated }})(\.0)?'), false) as odd,
        coalesce(regexp_full_match(code, '(9+[5-9]|99+[0-4]|77+|88+|99+\.9+[5-9]?)(\.0)?'), false) as high,
        coalesce(regexp_full_match(code, '-([1-9]|9+[5-9]|77+|88+|9+\.9+[5-9]?)(\.0)?'), false) as low,
        persons >= greatest(3, 0.01 * sum(persons) over (partition by column_name)) as common
    from tallies
),

placed as (
    select
        *,
        max(number) filter (where not (high or odd)) over own as top,
        min(number) filter (where not (low or odd)) over own as bottom,
        max(number) filter (where number not in (7, 8, 9) and not high) over own as last_category,
        bool_or(number = 9) over own as has_nine
    from shaped
    window own as (partition by column_name)
),

labels as (
    select
        unnest({{ labels | map(attribute=0) | list | literal }}::varchar[]) as column_name,
        unnest({{ labels | map(attribute=1) | list | literal }}::varchar[]) as labelled,
        unnest({{ labels | map(attribute=2) | list | literal }}::varchar[]) as label
)

select placed.column_name, code, number, persons, label
from placed
left join labels
    on lower(placed.column_name) = lower(labels.column_name) and {{ v.key("code") }} = {{ v.key("labelled") }}
where
    regexp_full_match(coalesce(label, code), {{ words | literal }})
    or (label is null and (
        (high and number > top * case when number < 777 then 2 when common then 1 else 1.5 end)
        or (odd and number not between least(3 * bottom, 0) and 3 * abs(top))
        or (high and common and number >= 9997)
        or (low and bottom >= 0 and (top > 2 * abs(number) or number <= -7))
        or (low and common and number in (-9, -99, -999, -9999) and top > 1000)
        or (number in (7, 8, 9) and has_nine and last_category <= 5 and top <= 9)
    ))
order by placed.column_name, number, code
