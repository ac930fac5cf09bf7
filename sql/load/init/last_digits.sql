-- One row: for each of some columns, whether it is the unit's number with one more digit, as the SCF's Y1 is.
-- inputs: fi_staged
select
{% for name in names %}
    bool_and({{ name | ident }} // 10 = try_cast({{ unit | ident }} as bigint))
        as fits_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from fi_staged
