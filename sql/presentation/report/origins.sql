-- One row per domain: how many of its imputed values have a first donor in the same domain (the paper's Table 5).
-- inputs: fi_rows, fi_donors
{% import "macros/domains.sql" as d %}
{% import "macros/values.sql" as v %}
with places as (
    select
        p.fi_person as person,
        concat_ws(', '{% for name in by %}, {{ (name ~ "=") | literal }}
            || {{ d.label(v.column(name) ~ "::varchar") }}{% endfor %})
            as domain
    from fi_rows as p
    where p.fi_file = 1
)

select
    recipients.domain,
    count(*) as imputed,
    count(*) filter (where givers.domain = recipients.domain) as from_inside,
    count(*) filter (where givers.domain <> recipients.domain) as from_outside
from fi_donors as donors
inner join places as recipients on donors.recipient = recipients.person
inner join places as givers on donors.donor = givers.person
where donors.rank = 1
group by recipients.domain
order by length(recipients.domain), recipients.domain
