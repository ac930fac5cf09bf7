-- The domains with recipients of a rule whose respondents there have a mean residual over three standard errors from 0.
-- inputs: fi_predictions, fi_rule_fits, fi_weights, fi_observed, fi_domains
{% import "macros/domains.sql" as d %}
{% import "macros/rules.sql" as r %}
{% import "macros/status.sql" as s %}
{% set cases %}
(
    select plan, {{ d.by(batch) }} rule, cell_level, is_recipient, w0, if(is_recipient, null, y - prediction) as e
    from fi_predictions
    inner join fi_rule_fits using (item, fit)
    inner join fi_observed using (person)
    inner join fi_weights using (person)
    where
        counts and plan = {{ plan.number }} and item in {{ s.numbers(plan.moving_items) }}
        and rule not in {{ r.those(imputation, "has_donor") }}
)
{% endset %}
select domain
from (
    select *, sum(w0 * e) over alike / sum(if(is_recipient, 0, w0)) over alike as mean
    from ({{ d.rolled_up(batch, cases) }}) as rolled
    window alike as (partition by domain, rule, cell_level)
) as centred
group by domain, rule, cell_level
having
    bool_or(is_recipient) and count(e) >= 5
    and sum(w0 * e) ** 2 > 9 * sum((w0 * (e - mean)) ** 2) * count(e) / (count(e) - 1)
qualify row_number() over (partition by domain) = 1
