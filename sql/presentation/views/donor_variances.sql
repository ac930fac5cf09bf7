-- One row per name, domain and donor whose uses change the figure.
-- inputs: fi_donor_replicates, fi_donors, fi_sample, fi_results
with added as (
    select
        stored.name,
        stored.domain,
        owners.donor,
        sum(stored.coefficient * stored.deviation * stored.deviation) as variance
    from replicate_estimates as stored
    inner join fi_donor_replicates as owners on stored.replicate = owners.replicate
    where stored.method in ('reuse', 'refit')
    group by stored.name, stored.domain, owners.donor
),

uses as (
    select donor, count(distinct recipient) as recipients
    from fi_donors
    where rank = 1
    group by donor
)

select
    added.name as name,
    added.domain as domain,
    sample.id as donor,
    uses.recipients as recipients,
    added.variance as added_variance,
    added.variance / nullif(results.variance, 0) as share
from added
inner join uses on added.donor = uses.donor
inner join fi_sample as sample on added.donor = sample.person
inner join fi_results as results
    on added.name = results.name and added.domain = results.domain and results.method in ('reuse', 'refit')
