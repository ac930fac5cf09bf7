-- inputs: fi_steps
insert into fi_steps by name
select
    * replace (
        position + (select count(*) from fi_steps) as position,
        concat_ws(': ', 'partition ' || {{ name | literal }}, scope) as scope
    )
from fi_partition.fi_steps
