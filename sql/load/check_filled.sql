-- One row per listed recipient who seems to have reported the item.
-- inputs: fi_filled
{% set other = " other than their first donor's" if imputation.point_donors == 1 else "" %}
select
    {{ ("column 'recipient' has persons who reported a value" ~ other ~ "; "
        ~ "blank it, or mark it with [imputation] `flags`") | literal }}
        as finding,
    about as example
from fi_filled
where not is_donors or {{ imputation.point_donors }} > 1
