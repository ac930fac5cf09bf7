-- One row per term that a swap changes, and per change that a variance method makes to that swap.
{% import "macros/domains.sql" as d %}
select
    changes.method,
    amounts.person,
    {{ d.by(plan, "amounts") }}
    amounts.level,
    changes.replicate,
    changes.donor,
    changes.amount * amounts.amount as amount
from fi_changes as changes
inner join fi_amounts as amounts using (recipient, item, rank)
where changes.scheme = {{ plan.scheme | literal }}
