-- One row per donor set aside for late returns (Fay 1999, section 2.3).
-- A category with LR unsampled late returns loses LR / (w - 1) donors, its sampled late returns first.
-- inputs: fi_cases
with counted as (
    select
        *,
        count(*) filter (where late and not sampled) over (partition by area, category) as late_returns,
        row_number() over (partition by area, category, donates order by late desc, lot asc) as place
    from fi_cases
)

select person
from counted
where donates and late_returns > 0 and place <= round(late_returns / uses)
