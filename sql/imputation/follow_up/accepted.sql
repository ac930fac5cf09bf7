-- The settled requests that their donors have room for, nearest first. The others search again.
-- inputs: {{ turn }}_attempts, {{ turn }}_spare_uses
select found.*
from {{ turn }}_attempts as found
inner join {{ turn }}_spare_uses as spare_uses on found.donor = spare_uses.person
qualify row_number() over (partition by found.donor order by found.distance, found.ticket) <= spare_uses.spare
