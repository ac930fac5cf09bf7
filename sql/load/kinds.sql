-- One row per text column that holds more than plain integers: the kinds of value in any of its rows, as bits.
{% import "macros/values.sql" as v %}
with fields as (
    select distinct position, field
    from (
        select {% for name in names %}{{ name | ident }}::varchar as "{{ loop.index0 }}"{{ ", " if not loop.last }}{% endfor %}

        from {{ raw | ident }}
    ) unpivot (field for position in (columns(*)))
),

classed as (
    select
        position,
        case
            when try_cast(field as bigint)::varchar = field then {{ kind.INTEGER.value }}
            when regexp_full_match(field, '-?(0\.\d+|[1-9]\d*\.(\d\d?|\d{4,}))') then {{ kind.POINT.value }}
            when field in ('true', 'false', 'True', 'False') then {{ kind.BOOLEAN.value }}
            when regexp_full_match(field, '0\d+|\d{19,}') then {{ kind.CODE.value }}
            when regexp_full_match(field, '-?[1-9]\d{0,2}\.\d{3}') then {{ kind.POINT_OR_GROUPED.value }}
            when {{ v.clean("field") }} is null then {{ kind.UNTIDY.value }}
            when lower({{ v.clean("field") }}) in ('true', 'false') then {{ kind.BOOLEAN.value }}
            when regexp_matches(field, '[A-DF-Za-df-z]') then {{ kind.TEXT.value }}
        end as plain_kind,
        if(plain_kind is null, {{ v.ungrouped(v.clean("field")) }}, null) as tidied
    from fields
)

select
    position::integer as position,
    bit_or(coalesce(plain_kind, {{ kind.UNTIDY.value }} + case
        when regexp_full_match(tidied, '0\d+|[-+]?\d{19,}') then {{ kind.CODE.value }}
        when regexp_full_match(tidied, '[-+]?\d+') then {{ kind.INTEGER.value }}
        when regexp_full_match(tidied, '[-+]?[1-9]\d{0,2}\.\d{3}') then {{ kind.POINT_OR_GROUPED.value }}
        when regexp_full_match(tidied, '[-+]?[1-9]\d{0,2},\d{3}') then {{ kind.COMMA_OR_GROUPED.value }}
        when regexp_full_match(tidied, {{ v.number_pattern(".") }}) then {{ kind.POINT.value }}
        when regexp_full_match(tidied, {{ v.number_pattern(",") }}) then {{ kind.COMMA.value }}
        else {{ kind.TEXT.value }}
    end)) as kinds
from classed
group by position
