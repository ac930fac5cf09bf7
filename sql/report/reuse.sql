-- One row per number of recipients that a first donor serves for one item. Ten or more count as ten.
-- inputs: fi_donors
select least(recipients, 10) as bin, count(*) as frequency
from (select count(*) as recipients from fi_donors where rank = 1 group by item, donor) as uses
group by bin
order by bin
