-- One row per year that has a price index, and how many rows give one.
-- inputs: fi_prices_file
select try_cast(year as integer) as its_year, min(try_cast({{ name | ident }} as double)) as price, count(*) as times
from fi_prices_file
group by its_year
having its_year is not null and price is not null
