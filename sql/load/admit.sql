-- Add a letter to each person's status for each item of some groups. A blank value is outside the item's universe.
-- What a household shares is given and received by one member.
-- inputs: fi_sample, fi_persons
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
update fi_sample
set status = fi_sample.status || letters.status
from (
    select
        p.fi_person as person,
        concat(
{% for item in items %}
    {% set group = imputation.groups[item.group] %}
            case
                when {{ v.column(item.name) }} is null or not {{ s.responded(weighting, layout) }} then '-'
                when not coalesce({{ layout.sql(group.universe or "true") }}::boolean, false) then '-'
    {% if group.household %}
                when p.fi_person not in {{ s.representatives() }} then '-'
    {% endif %}
    {% for name, flag in group.flags.items() if name | lower == item.name | lower %}
                when {{ layout.sql(flag) }}::boolean then 'm'
    {% endfor %}
                when not coalesce({{ layout.sql(imputation.donor_where or "true") }}::boolean, false) then 'o'
                else 'r'
            end{{ "," if not loop.last }}
{% endfor %}
        ) as status
    from fi_persons as p
) as letters
where fi_sample.person = letters.person
