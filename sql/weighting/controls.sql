-- One row per area, dimension and category, from either layout of the control file.
-- inputs: fi_controls_file
{% import "macros/values.sql" as v %}
with given as (
{% for dimension, category, total in readings %}
    select
        {{ area | ident if area else "'all'" }}::varchar as area_code,
        {{ dimension }}::varchar as dimension_name,
        {{ category }}::varchar as category,
        {{ total }}::double as total
    from fi_controls_file
    {{ "where " ~ total ~ " is not null" if is_wide }}
    {{ "union all" if not loop.last }}
{% endfor %}
)

select
    *,
    {{ v.key("area_code") }} as area_key,
    {{ v.key("category") }} as category_key,
    list_position({{ weighting.dimensions | map("lower") | list | literal }}, lower(dimension_name)) as dimension
from given
