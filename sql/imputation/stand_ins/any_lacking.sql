-- One row: whether some donor lacks a stand-in of a rank.
-- inputs: fi_donors, fi_stand_ins
{% import "macros/status.sql" as s %}
select count(*) > 0 as any_lacking
from fi_donors
anti join (select item, donor from fi_stand_ins where rank = {{ rank }}) as known using (item, donor)
where rank = 1 and item in {{ s.numbers(items) }}
