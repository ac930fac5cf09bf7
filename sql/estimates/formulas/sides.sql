-- One row per method, place and stored figure that a formula uses there. The places are the anchor's domains in which
-- every figure exists. Two estimates may spell a by column in different letter cases.
-- inputs: fi_results
with figures as (
    select
        unnest(range(1, {{ figures | length + 1 }})) as side,
        unnest({{ figures | map(attribute="name") | list | literal }}) as name,
        unnest({{ figures | map(attribute="domain") | list | literal }}::varchar[]) as pinned
),

wanted as (
    select figures.*, anchor.method, anchor.domain_order as place, anchor.domain, anchor.by_values
    from fi_results as anchor
    cross join figures
    where
        anchor.name = {{ anchor.name | literal }}
        and anchor.domain = coalesce({{ anchor.domain | literal }}, anchor.domain)
)

select wanted.place, wanted.side, wanted.pinned, stored.*
from wanted
inner join fi_results as stored
    on
        wanted.method = stored.method
        and wanted.name = stored.name
        and lower(coalesce(wanted.pinned, wanted.domain)) = lower(stored.domain)
where coalesce(stored.domain = wanted.pinned, stored.by_values is not distinct from wanted.by_values)
qualify count(*) over (partition by wanted.method, wanted.place) = {{ figures | length }}
