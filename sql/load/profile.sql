-- One row: for each text column, whether all its values are plain integers; for each floating-point one,
-- its kinds as bits.
-- inputs: {{ raw }}
{% import "macros/values.sql" as v %}
select
    count(*) as row_count,
    -- A row can be empty only if its first field has nothing beyond the letters of NA and NaN.
    count(*) filter (where not coalesce(regexp_matches({{ names[0] | ident }}::varchar, '[0-9b-mo-zB-MO-Z]'), false))
        as may_be_empty
{% for name in textual %}
    {% set value %}{{ name | ident ~ "::varchar" }}{% endset %}
    , bit_or(case
        when {{ value }} is null then 0
        -- A cast that fails is slow, and no integer sorts this late.
        when {{ value }} >= 'A' then {{ bits.TEXT.value }}
        when try_cast({{ value }} as bigint)::varchar = {{ value }} then {{ bits.INTEGER.value }}
        else {{ bits.TEXT.value }}
    end) as text_{{ loop.index }}
{% endfor %}
{% for name in real %}
    {% set value %}{{ name | ident ~ "::double" }}{% endset %}
    , bit_or(case
        when {{ value }} is null or isnan({{ value }}) then 0
        when isinf({{ value }}) then {{ bits.TEXT.value }}
        when {{ value }} = trunc({{ value }}) and abs({{ value }}) < 2 ** 53 then {{ bits.INTEGER.value }}
        else {{ bits.POINT.value }}
    end) as real_{{ loop.index }}
{% endfor %}
from {{ raw | ident }}
