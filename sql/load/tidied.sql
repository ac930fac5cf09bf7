-- One row per row of a source, without the stray ones, with signs taken off amounts and ids in plain digits.
-- Accounts write a loss as ($1,200). An id such as 1.0E+01 is whole only if no digit was rounded away, or if it has
-- the form 1e+05, which R gives only to exact numbers.
-- inputs: {{ raw }}
select
    fi_file,
{% for name in names %}
    {% set value = name | ident %}
    {% if name in signs %}
    regexp_replace(
        regexp_replace({{ value }}::varchar, '[\s\x{a0}]*\Q' || {{ signs[name] | literal }} || '\E[\s\x{a0}]*', ''),
        '^\s*\((.*)\)\s*$', '-\1'
    )
    {% elif name in scientific %}
    case
        when
            regexp_full_match({{ value }}::varchar, '(?i)[1-9](\.\d+)?e\+(0?\d|1[0-4])')
            and try_cast({{ value }} as double) % 1 = 0
            and (
                regexp_full_match({{ value }}::varchar, '\d(\.\d*[1-9])?e\+0\d')
                or length(regexp_extract({{ value }}::varchar, '\.(\d+)', 1))
                >= try_cast(regexp_extract({{ value }}::varchar, '\d+$') as integer)
            )
            then {{ value }}::double::bigint::varchar
        else {{ value }}::varchar
    end
    {% else %}
    {{ value }}
    {% endif %}
        as {{ value }}{{ "," if not loop.last }}
{% endfor %}
{% if dropped %}
from (select *, row_number() over () as fi_row from {{ raw | ident }}) as numbered
where not list_contains({{ dropped | literal }}, fi_row)
{% else %}
from {{ raw | ident }}
{% endif %}
