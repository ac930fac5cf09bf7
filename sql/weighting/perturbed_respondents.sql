-- One row per respondent whose response was a matter of chance, p. The variance of that chance is (1 - p) w^2 e^2, and
-- the design's replicates hold only the share 1 - s of it (Shao and Steel 1999). The unit is the household.
-- inputs: fi_responses, fi_chances, fi_sample, fi_design
with respondents as (
    select
        person,
        household as unit,
        {{ "(1 - sampling_fraction)" if held else "sampling_fraction" }} * (1 - chance) as share,
        count(distinct household) over ({{ "" if weighting.nonresponse.propensity else "partition by response_class" }})
            as r
    from fi_responses
    inner join fi_chances using (response_class)
    inner join fi_sample using (person)
    inner join fi_design using (person)
    where responded and initial_weight <> 0
)

select person, unit, null::integer as centred_in, sqrt(share * r / (r - 1)) as amplitude
from respondents
where share > 1e-12 and r > 1
