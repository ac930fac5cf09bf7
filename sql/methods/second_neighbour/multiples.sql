-- One row per swap and replicate in which the second donor's value takes the first's place.
-- inputs: fi_series, fi_switches
select 'second-neighbour' as method, swaps.switch, series.replicate, 1 as multiple
from fi_series as series
inner join fi_switches as swaps on series.recipient = swaps.person and series.item = swaps.item
where swaps.scheme = 'swap' and not swaps.earlier
