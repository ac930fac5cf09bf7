-- One row for each of the three donors who add most to an overall figure's variance.
-- inputs: fi_donor_variances, fi_results, fi_definitions
select donors.name, donors.donor, donors.recipients, donors.share
from fi_donor_variances as donors
inner join fi_results as results
    on donors.name = results.name and donors.domain = results.domain and results.method in ('reuse', 'refit')
inner join fi_definitions as definitions on results.definition = definitions.name
where donors.domain = 'all' and results.category is null and donors.share > 0
qualify row_number() over (partition by donors.name order by donors.share desc, donors.donor) <= 3
order by donors.share desc, definitions.position asc, donors.donor asc
