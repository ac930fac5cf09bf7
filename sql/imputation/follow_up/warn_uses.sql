-- One row per first donor used more than ceil(w - 1) times.
-- inputs: fi_donors, fi_cases, fi_sample
select
    'Some donors had to be used more often than the follow-up rate allows, for want of others in their cells'
        as finding,
    sample.id as example
from fi_donors as donors
inner join fi_cases as cases on donors.donor = cases.person
inner join fi_sample as sample on donors.donor = sample.person
where donors.rank = 1
group by sample.id, cases.uses
having count(distinct donors.recipient) > ceil(cases.uses)
