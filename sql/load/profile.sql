-- One row: for each column, the kinds of value found in any of its rows, as bits.
{% import "macros/values.sql" as v %}
select
    count(*) as row_count,
    -- A row can be empty only if its first field is.
    count(*) filter (where coalesce({{ v.clean(names[0] | ident) }}, 'nan') = 'nan') as may_be_empty
{% for name in textual %}
    {% set value = name | ident ~ "::varchar" %}
    {% set text = v.ungrouped(v.clean(value)) %}
    , bit_or(case
        when {{ value }} is null then 0
        when try_cast({{ value }} as bigint)::varchar = {{ value }} then {{ kind.INTEGER.value }}
        when regexp_full_match({{ value }}, '-?(0\.\d+|[1-9]\d*\.(\d\d?|\d{4,}))') then {{ kind.POINT.value }}
        when {{ value }} in ('true', 'false', 'True', 'False') then {{ kind.BOOLEAN.value }}
        when regexp_full_match({{ value }}, '0\d+|\d{19,}') then {{ kind.CODE.value }}
        when regexp_full_match({{ value }}, '-?[1-9]\d{0,2}\.\d{3}') then {{ kind.POINT_OR_GROUPED.value }}
        when {{ v.clean(value) }} is null then {{ kind.UNTIDY.value }}
        when lower({{ v.clean(value) }}) in ('true', 'false') then {{ kind.BOOLEAN.value }}
        when regexp_matches({{ value }}, '[A-DF-Za-df-z]') then {{ kind.TEXT.value }}
        else {{ kind.UNTIDY.value }} + case
            when regexp_full_match({{ text }}, '0\d+|[-+]?\d{19,}') then {{ kind.CODE.value }}
            when regexp_full_match({{ text }}, '[-+]?\d+') then {{ kind.INTEGER.value }}
            when regexp_full_match({{ text }}, '[-+]?[1-9]\d{0,2}\.\d{3}') then {{ kind.POINT_OR_GROUPED.value }}
            when regexp_full_match({{ text }}, '[-+]?[1-9]\d{0,2},\d{3}') then {{ kind.COMMA_OR_GROUPED.value }}
            when regexp_full_match({{ text }}, {{ v.number_pattern(".") }}) then {{ kind.POINT.value }}
            when regexp_full_match({{ text }}, {{ v.number_pattern(",") }}) then {{ kind.COMMA.value }}
            else {{ kind.TEXT.value }}
        end
    end) as text_{{ loop.index }}
{% endfor %}
{% for name in real %}
    {% set value = name | ident ~ "::double" %}
    , bit_or(case
        when {{ value }} is null or isnan({{ value }}) then 0
        when isinf({{ value }}) then {{ kind.TEXT.value }}
        when {{ value }} = trunc({{ value }}) and abs({{ value }}) < 2 ** 53 then {{ kind.INTEGER.value }}
        else {{ kind.POINT.value }}
    end) as real_{{ loop.index }}
{% endfor %}
from {{ raw | ident }}
