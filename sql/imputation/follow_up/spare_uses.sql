-- One row per respondent who may be a first donor again: up to floor(w - 1) times, plus `extra_uses`.
-- inputs: fi_donors, fi_cases
with used as (
    select donor, count(distinct recipient) as recipients from fi_donors where rank = 1 group by donor
)

select
    cases.person,
    floor(cases.uses) + {{ extra_uses }} - coalesce(used.recipients, 0) as spare
from fi_cases as cases
left join used on cases.person = used.donor
where cases.donates and spare > 0
