-- The settled requests that their donors have room for, nearest first. The others search again.
select found.*
from fi_search as found
inner join fi_spare_uses as spare_uses on found.donor = spare_uses.person
qualify row_number() over (partition by found.donor order by found.distance, found.ticket) <= spare_uses.spare
