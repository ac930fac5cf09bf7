-- One row per step, in the order run.
-- inputs: fi_steps
select
    position as position,
    step as step,
    scope as scope,
    kind as kind,
    target as target,
    seconds as seconds,
    sql as sql
from fi_steps
order by position
