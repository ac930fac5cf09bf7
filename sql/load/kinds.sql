-- One row per text column that holds more than plain integers: the kinds of value in any of its rows, as bits.
-- inputs: {{ raw }}
{% import "macros/values.sql" as v %}
with fields as (
    select distinct position, field
    from (
        select {% for name in names %}{{ name | ident }}::varchar
            as "{{ loop.index0 }}"{{ ", " if not loop.last }}{% endfor %}

        from {{ raw | ident }}
    ) unpivot (field for position in (columns(*)))
),

classed as (
    select
        position,
        field,
        case
            when try_cast(field as bigint)::varchar = field then {{ bits.INTEGER.value }}
            when regexp_full_match(field, '(0|[1-9]\d{0,14})\.00?') then {{ bits.WHOLE.value }}
            when regexp_full_match(field, '-?(0\.\d+|[1-9]\d*\.(\d\d?|\d{4,}))') then {{ bits.POINT.value }}
            when field in ('true', 'false', 'True', 'False') then {{ bits.BOOLEAN.value }}
            when regexp_full_match(field, '0\d+|\d{19,}') then {{ bits.CODE.value }}
            when regexp_full_match(field, '-?[1-9]\d{0,2}\.\d{3}') then {{ bits.POINT_OR_GROUPED.value }}
            when {{ v.clean("field") }} is null then {{ bits.UNTIDY.value }}
            when lower({{ v.clean("field") }}) in ('true', 'false')
                then {{ bits.BOOLEAN.value }} + {{ bits.UNTIDY.value }}
            when regexp_matches(field, '[A-DF-Za-df-z]') and field = {{ v.clean("field") }} then {{ bits.TEXT.value }}
        end as plain_kind,
        if(plain_kind is null, {{ v.ungrouped(v.clean("field")) }}, null) as tidied
    from fields
)

select
    position::integer as position,
    bit_or(coalesce(plain_kind, {{ bits.UNTIDY.value }} + case
        when regexp_full_match(tidied, '0\d+|[-+]?\d{19,}') then {{ bits.CODE.value }}
        when regexp_full_match(tidied, '[-+]?\d+') then {{ bits.INTEGER.value }}
        when regexp_full_match(tidied, '[-+]?[1-9]\d{0,2}\.\d{3}') then {{ bits.POINT_OR_GROUPED.value }}
        when regexp_full_match(tidied, '[-+]?[1-9]\d{0,2},\d{3}') then {{ bits.COMMA_OR_GROUPED.value }}
        when regexp_full_match(tidied, {{ v.number_pattern(".") }}) then {{ bits.POINT.value }}
        when regexp_full_match(tidied, {{ v.number_pattern(",") }}) then {{ bits.COMMA.value }}
        else {{ bits.TEXT.value }}
    end))
    | bit_or(if(regexp_full_match(trim(field), {{ summary | literal }}), {{ bits.SUMMARY.value }}, 0))
    | bit_or(if(regexp_full_match(trim(field), {{ count | literal }}), {{ bits.COUNT.value }}, 0))
    | bit_or(if(regexp_matches(field, '\pL\S*\s+\S'), {{ bits.PROSE.value }}, 0)) as kinds
from classed
group by position
