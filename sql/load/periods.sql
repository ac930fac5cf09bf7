-- One row per year of a known survey's file. A sample of several years is known by its last.
-- inputs: fi_persons
select concat_ws('–', nullif(min({{ start | ident }})::varchar, year::varchar), year) as period
from fi_persons
where year is not null
group by year
order by year
