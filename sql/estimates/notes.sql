-- One row per method and figure with notes that are not about its variance: its plan's, and its cautions.
-- inputs: fi_cautioned, fi_domains, fi_figures
{% import "macros/domains.sql" as d %}
with notes as (
    select domain, method, note from fi_cautioned
    union distinct
    select domain, null, {{ d.of_plan(batch, "note") }}::varchar from fi_domains
    union distinct
    select domain, null, 'Some values are outside 0 to 1, so this is a mean and no proportion.'
    from fi_domains
    where
        unbounded > 0
        and {{ d.of_plan(batch, "statistic.bounded") }}
)

select methods.method, figure, string_agg(distinct note, ' ' order by note) as cautions
from notes
inner join fi_figures using (domain)
cross join unnest({{ batch.bases | list | literal }}) as methods (method)
where
    note is not null
    and coalesce(notes.method in (methods.method, if(methods.method = 'naive', '', 'aware')), true)
group by methods.method, figure
