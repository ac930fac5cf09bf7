-- One row per area, dimension and category, from any layout of the control file. A label stands for its code.
-- In a crossed layout each row is a cell of all the dimensions, and the controls are its margins.
-- inputs: {{ relation }}, fi_labels
{% import "macros/values.sql" as v %}
with listed as (
{% for area, dimension, category, total in readings %}
    select
        {{ area }}::varchar as area_code,
        {{ dimension }}::varchar as dimension_name,
        {{ category }}::varchar as category,
        {{ total }}::double as total
    from {{ relation }}
    {{ "where " ~ total ~ " is not null" if layout_name == "wide" }}
    {{ "where " ~ category ~ " is not null" if layout_name == "crossed" }}
    {{ "union all" if not loop.last }}
{% endfor %}
),

given as (
{% if layout_name == "crossed" %}
    select area_code, dimension_name, category, if(count(total) = count(*), sum(total), null) as total
    from listed
    group by area_code, dimension_name, category
{% else %}
    select * from listed
{% endif %}
),

-- A label that is itself a code, or that several codes have, says nothing.
codes as (
    select lower(column_name) as column_key, {{ v.key("label") }} as label_key, min(code_key) as code_key
    from fi_labels
    group by column_key, label_key
    having count(*) = 1 and (column_key, label_key) not in (select (lower(column_name), code_key) from fi_labels)
)

select
    given.*,
    coalesce(areas.code_key, {{ v.key("area_code") }}) as area_key,
    coalesce(categories.code_key, {{ v.key("category") }}) as category_key,
    list_position({{ weighting.dimensions | map("lower") | list | literal }}, lower(dimension_name)) as dimension
from given
left join codes as areas
    on areas.column_key = {{ (weighting.area or "") | lower | literal }} and areas.label_key = {{ v.key("area_code") }}
left join codes as categories
    on categories.column_key = lower(dimension_name) and categories.label_key = {{ v.key("category") }}
