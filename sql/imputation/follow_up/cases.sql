-- One row per follow-up case, with its area's w - 1: unsampled cases per sampled one (Fay 1999, section 2.2).
-- inputs: fi_persons, fi_sample
{% import "macros/values.sql" as v %}
{% import "macros/status.sql" as s %}
{% set follow_up = imputation.follow_up %}
with cases as (
    select
        p.fi_person as person,
        {{ v.column(follow_up.area) }} as area,
        {{ v.column(follow_up.category) }} as category,
        coalesce({{ layout.sql(follow_up.sampled) }}::boolean, false) as sampled,
        coalesce({{ layout.sql(follow_up.late or "false") }}::boolean, false) as late
    from fi_persons as p
)

select
    cases.*,
    {{ v.lot(seed, "sample.id") }} as lot,
    {{ s.is_complete(s.answers(layout.plain_items)) }} as donates,
    count(*) filter (where not cases.sampled) over in_area / count(*) filter (where cases.sampled) over in_area
        as uses
from cases
inner join fi_sample as sample on cases.person = sample.person
where regexp_matches(sample.status, '[rmo]')
window in_area as (partition by cases.area)
