-- One row per margin, in words.
-- inputs: fi_margins
select
    margin,
    concat(
        {{ "'area ' || min(area_code) || ' '" if weighting.area else "''" }},
    {% if weighting.controls %}
        min(dimension_name), '=' || nullif(string_agg(category, '+' order by category), '')
    {% else %}
        'the sum of the weights'
    {% endif %}
    ) as name
from fi_margins
group by margin
