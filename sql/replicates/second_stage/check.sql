-- One row per PSU whose second stage cannot be used.
-- inputs: fi_second_units
select 'the second stage must have one sampling fraction from 0 to 1 in each PSU' as finding, min(psu_code) as example
from fi_second_units
group by psu
having min(f2) <> max(f2) or max(f2) not between 0 and 1
union all
select distinct
    'some PSUs have a single unit in the second stage, whose variance cannot be estimated; set [replicates] `lonely`',
    psu_code
from fi_second_units
where units = 1 and f1 * (1 - f2) > 0 and {{ (replicates.lonely == "error") | literal }}
