-- One row per recipient whose first donor is to be inferred from its published value.
select
    wanted.* replace (value_pools.pool as pool),
    0 as draw,
    wanted.ticket_1 as ticket,
    null::integer as barred_cluster,
    []::integer[] as barred_households
from fi_wanted as wanted
inner join fi_value_pools as value_pools on wanted.person = value_pools.person and not value_pools.donates
