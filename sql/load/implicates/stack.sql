-- One row per person and implicate, both numbered. With no id, persons are known by their order in each implicate.
-- inputs: {{ file }}
select
    *,
    dense_rank() over (order by fi_code) as fi_implicate,
    {{ "dense_rank() over (order by fi_own_id)" if key
        else "row_number() over (partition by fi_code order by fi_row)" }}
        as fi_key
from (
    select
        *,
        {{ number }} as fi_code,
        {{ key or "null" }} as fi_own_id,
        {{ weight }}::double as fi_stacked_weight,
        row_number() over () as fi_row
    from {{ file }}
) as p
where not {{ skips_original | literal }} or try_cast(fi_code as double) is distinct from 0
