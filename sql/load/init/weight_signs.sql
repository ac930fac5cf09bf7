-- One row: for each column, its correlation with the mean of some replicate weights, if it is on their scale.
-- inputs: fi_staged
with first_rows as (
    select *, list_avg([{% for name in series %}coalesce({{ name | ident }}, 0), {% endfor %}null]) as fi_mean
    from fi_staged
    limit 5000
)
select
{% for name in names %}
    if(sum({{ name | ident }}) / sum(fi_mean) between 0.9 and 1.1, nullif(corr({{ name | ident }}, fi_mean), 'nan'), 0)
        as sign_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from first_rows
