-- One row: the largest |alpha_t(k)| of equation (19) among the families or households whose indicator it moves.
{% import "macros/wide.sql" as wide %}
with changes as (
    select * from fi_changes
    semi join fi_amounts using (recipient, item, rank)
    where scheme = {{ plan.scheme | literal }}
),

alphas as (
{% if replicates.is_jackknife %}
    select abs(1 - amount) as alpha from changes
{% else %}
    select greatest({{ wide.each("abs(1 - sum(changes.amount * (1 - w.w{k} / w.w0)))", layout.replicates) }}) as alpha
    from changes
    inner join fi_weights as w on changes.donor = w.person
    group by changes.recipient
{% endif %}
)

select max(alpha) as alpha from alphas
