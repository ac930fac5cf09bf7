-- One row per fault in the implicates: they must be a few versions of the same persons.
-- inputs: fi_stack
with files as (
    select max(fi_implicate) as files, count(*) - count(fi_code) as unnumbered from fi_stack
),

persons as (
    select
        coalesce(min(fi_own_id)::varchar, 'row ' || fi_key || ' of an implicate') as example,
        count(*) as copies,
        count(distinct fi_implicate) as implicates,
        min(fi_stacked_weight) = 0 and max(fi_stacked_weight) > 0 as is_sometimes_out
    from fi_stack
    group by fi_key
)

select 'some rows have no implicate number' as finding, unnumbered::varchar || ' rows' as example
from files
where unnumbered > 0
union all
select 'a multiple imputation needs 2 to {{ most }} implicates', 'found ' || files from files
where files not between 2 and {{ most }}
union all
select
    case
        when copies > implicates then 'some persons are twice in one implicate'
        when implicates < files then 'the implicates differ in their persons: some are not in all ' || files
            || '. [persons] `id` must be the same in every row of a person'
        when is_sometimes_out then 'some persons have the weight 0 in only some implicates'
    end as finding,
    example
from persons
cross join files
where finding is not null and unnumbered = 0 and files between 2 and {{ most }}
