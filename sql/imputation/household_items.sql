-- One row per item on which a household's respondents always agree, going by the first persons.
-- Agreeing on the commonest value proves little, so several households must agree on another.
-- inputs: fi_persons, fi_sample
{% import "macros/status.sql" as s %}
with households as (
{% for item in items %}
    {% set value = "p." ~ item.name | ident %}
    select {{ item.number }} as item, min({{ value }}) = max({{ value }}) as agree, hash(min({{ value }})) as answer
    from fi_persons as p
    inner join fi_sample as sample on p.fi_person = sample.person
    where {{ s.has("r", [item], "sample.status") }} and p.fi_person <= {{ first }}
    group by sample.household
    having count(*) > 1
    {{ "union all" if not loop.last }}
{% endfor %}
)

select item
from (
    select item, count(*) as homes, count(*) filter (where not agree) as at_odds from households group by item, answer
) as answers
group by item
having sum(at_odds) <= 0.01 * sum(homes) and sum(homes) - max(homes) >= 4
