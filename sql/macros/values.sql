{# Reading one value of an input file. Every argument is a SQL expression. #}

{# Trimmed text with its accents composed, or NULL for the usual spellings of "missing". #}
{% macro clean(value) -%}
nullif(nullif(nullif(nfc_normalize(trim({{ value }}::varchar, ' ' || chr(9) || chr(160))), ''), 'NA'), '.')
{%- endmacro %}

{# Digits without the spaces or apostrophes that group them, and with a plain minus sign. #}
{% macro ungrouped(text) -%}
{% set group = "[ ''\\x{a0}\\x{202f}\\x{2019}](\\d{3})" %}
regexp_replace(replace({{ text }}, chr(8722), '-'), '(\d){{ group }}(?:{{ group }})?(?:{{ group }})?\b', '\1\2\3\4')
{%- endmacro %}

{# The pattern of a number, with or without thousands separators, for a decimal mark. #}
{% macro number_pattern(decimal) -%}
{% set group = "," if decimal == "." else "." %}
'[-+]?((\d+|[1-9]\d{0,2}([{{ group }}]\d{3})+)([{{ decimal }}]\d*)?|[{{ decimal }}]\d+)([eE][-+]?\d{1,3})?'
{%- endmacro %}

{# Text as DuckDB writes a number, or NULL if it is not one. #}
{% macro number_text(value, decimal) -%}
{% set text = ungrouped(clean(value)) %}
case when regexp_full_match({{ text }}, {{ number_pattern(decimal) }})
    then replace(replace({{ text }}, '{{ "," if decimal == "." else "." }}', ''), ',', '.') end
{%- endmacro %}

{% macro truth(value) -%}
case
    when lower({{ clean(value) }}) in ('true', 't', 'yes', 'y', '1', '1.0') then true
    when lower({{ clean(value) }}) in ('false', 'f', 'no', 'n', '0', '0.0') then false
end
{%- endmacro %}

{# The typed value of a column, by the conversion that its profile chose. #}
{% macro converted(column) -%}
{% set value %}{{ column.name | ident }}{% endset %}
{% set number_type = "bigint" if column.type == "integer" else "double" %}
{% if column.type == "native" %}{{ value }}
{%- elif column.type == "boolean" %}{{ value ~ "::boolean" if column.tidy else truth(value) }}
{%- elif column.type == "digits" %}try_cast({{ value }} as bigint)::varchar
{%- elif column.type == "text" %}{{ value ~ "::varchar" if column.tidy else clean(value) }}
{%- elif column.tidy and column.type == "integer" %}try_cast({{ value }} as bigint)
{%- elif column.tidy %}case when isfinite({{ value }}::double) then {{ value }}::double end
{%- else %}try_cast({{ number_text(value, column.decimal) }} as {{ number_type }})
{%- endif %}
{%- endmacro %}

{# The form in which two files' codes are compared: 01, 1 and 1.0 agree, as do own and OWN. #}
{% macro key(value) -%}
case
    when regexp_full_match({{ value }}::varchar, '-?\d+(\.0+)?')
        then regexp_replace({{ value }}::varchar, '^(-?)0*(\d+?)(\.0+)?$', '\1\2')
    else lower(nfc_normalize({{ value }}::varchar))
end
{%- endmacro %}

{# Sort keys that put code 2 before code 10. #}
{% macro natural_order(text) -%}
try_cast({{ text }} as double), {{ text }}
{%- endmacro %}

{# A seeded lottery number below 2^62. md5 is the same in every DuckDB version, which hash() is not.
   These are the bits of md5_number_upper, which takes six times as long. #}
{% macro lot(seed, text) -%}
((md5_number({{ (seed ~ ":") | literal }} || {{ text }}) & {{ 2 ** 64 - 1 }}) >> 2)::bigint
{%- endmacro %}

{# Quoted column names, each behind an optional table alias, or `otherwise` if there are none. #}
{% macro names(columns, alias=none, otherwise="null") -%}
{% for column in columns %}{{ alias ~ "." if alias }}{{ column | ident }}{{ ", " if not loop.last }}
{%- else %}{{ otherwise }}{% endfor %}
{%- endmacro %}

{# A column of the person table `p`, or `otherwise` if the study names none. #}
{% macro column(name, otherwise="null") -%}
{{ "p." ~ name | ident if name else otherwise }}
{%- endmacro %}
