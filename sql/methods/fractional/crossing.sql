-- The domains whose recipients mostly have their first donors outside.
-- inputs: fi_donors, fi_observed, fi_domains
{% import "macros/domains.sql" as d %}
{% import "macros/status.sql" as s %}
{% set counted = "(select * from fi_observed where counts and plan = %d)" % plan.number %}
{% set links %}
(
    select
        recipients.plan,
        {{ d.by(batch, "recipients") }}
        -- A bit for each by column in which the donor differs, or all of them if it is not counted.
        if(donors.person is null, -1, 0
    {% for n in batch.depths %}
            + {{ 2 ** (n - 1) }} * (recipients.by_{{ n }} is distinct from donors.by_{{ n }})::integer
    {% endfor %}
        ) as differs,
        count(*) as recipients
    from (
        select distinct recipient, donor from fi_donors
        where rank = 1 and item in {{ s.numbers(plan.moving_items) }}
    ) as links
    inner join {{ counted }} as recipients on links.recipient = recipients.person
    left join {{ counted }} as donors on links.donor = donors.person
    group by all
)
{% endset %}
select domain
from ({{ d.rolled_up(batch, links) }}) as rolled
group by domain
having weighted_avg((differs < 0 or differs & pattern <> 0)::integer, recipients) > 0.5
