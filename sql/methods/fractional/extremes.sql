-- One row per estimate: the largest |alpha_t(k)| of equation (19) among the families or households that change it.
-- inputs: fi_multiples, fi_changes, fi_weights
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
with multiples as (
    select moved.plan, multiples.*
    from fi_multiples as multiples
    inner join (select distinct plan, switch from fi_changes) as moved on multiples.switch = moved.switch
    where multiples.method = 'fractional' and moved.plan in {{ d.numbers(plans) }}
),

alphas as (
{% if replicates.is_jackknife %}
    select plan, abs(1 - multiple) as alpha from multiples
{% else %}
    select
        multiples.plan,
        greatest({{ wide.each("abs(1 - sum(multiples.multiple * (1 - w.w{k} / w.w0)))", layout.replicates) }}) as alpha
    from multiples
    inner join fi_weights as w on multiples.lender = w.person
    group by multiples.plan, multiples.switch
{% endif %}
)

select plan, max(alpha) as alpha from alphas group by plan
