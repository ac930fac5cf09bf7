-- One row per person in the poverty universe: the family's threshold, and any status already published.
-- inputs: fi_persons, fi_threshold_cells, fi_threshold_table
-- split by: person
with persons as (
    select
        fi_person as person,
        {{ layout.sql(poverty.published or "null") }}::boolean as published_poor,
        {{ poverty.threshold | ident if poverty.threshold else "null" }}::double as threshold,
        {{ layout.sql(poverty.factor or "1") }} as factor
    from fi_persons
    where {{ layout.sql(poverty.universe or "true") }}::boolean
)

{% if poverty.threshold %}
select person, published_poor, round(threshold * factor, 6) as threshold
from persons
where threshold is not null
{% else %}
select persons.person, persons.published_poor, round(official.threshold * persons.factor, 6) as threshold
from persons
inner join fi_threshold_cells as cells on persons.person = cells.person
inner join fi_threshold_table as official using (year, family_size, elderly, children)
where cells.in_universe
{% endif %}
