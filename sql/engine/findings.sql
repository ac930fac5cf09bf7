-- One row per kind of finding in a check: how many there are, and the first few examples.
with found (finding, example) as (
{{ query }}
)

select
    finding,
    count(*) as findings,
    min(left(coalesce(example::varchar, 'NULL'), 120), {{ examples }}) as examples
from found
group by finding
order by finding
