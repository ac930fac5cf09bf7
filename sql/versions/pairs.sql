-- One row: how many ordered pairs of members the households have, beyond twenty for each person.
-- inputs: fi_sample
select coalesce(sum(members * (members - 20)), 0) as pairs, max(members) as largest
from (select count(*) as members from fi_sample group by unit having members > 20) as households
