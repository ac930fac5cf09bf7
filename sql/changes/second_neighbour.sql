-- One row per item, recipient and replicate in which the second donor's value takes the first's place.
select
    'second-neighbour' as method,
    'swap' as scheme,
    recipient,
    item,
    2 as rank,
    replicate,
    1 as amount
from fi_second_neighbour_units
