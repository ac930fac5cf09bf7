-- One row: the latest year with which a serial number begins. One-year files before 2017 have none.
-- inputs: fi_persons_raw
select max(try_cast(regexp_extract(trim(serialno::varchar), '^(20\d\d)\w{9}$', 1) as integer)) as last_year
from fi_persons_raw
