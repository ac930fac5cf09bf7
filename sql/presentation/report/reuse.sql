-- One row per number of recipients that a first donor serves for one item. The last row has all those who serve more.
-- inputs: fi_donors
select least(recipients, {{ most }}) as bin, count(*) as frequency
from (select count(*) as recipients from fi_donors where rank = 1 group by item, donor) as uses
group by bin
order by bin
