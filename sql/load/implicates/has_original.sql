-- One row: whether an implicate numbered 0 is the data before imputation, as mice and Stata write it.
-- inputs: {{ file }}
with blanks as (
    select
        coalesce(try_cast({{ number }} as double) = 0, false) as is_zero,
        avg(list_count([{% for name in names %}if({{ name | ident }} is null, 1, null), {% endfor %}null])) as blanks
    from {{ file }}
    group by all
)

select coalesce(max(if(is_zero, blanks, null)) > max(if(is_zero, null, blanks)), false) as has_original from blanks
