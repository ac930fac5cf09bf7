-- One row per item and point donor: its deficit, less what is not owed because the donor may not be in the file.
-- With only a share q of the sample released,
-- an inferred donor owes q times the part that pairs it with its recipients:
--   pairing = 2 (w_i W - sum_k c_k (w_i(k) - w_i) (W(k) - W))        W = sum_j w_j over its recipients
-- inputs: fi_weights, fi_links, fi_donor_weights, fi_repeats
{% import "macros/status.sql" as s %}
{% import "macros/wide.sql" as wide %}
with sums as (
    select
        item,
        donor,
        sum(w0) as total,
{% for k in layout.replicates if imputation.released < 1 %}
        sum(w{{ k }}) - total as d{{ k }},
{% endfor %}
        count(*) as recipients
    from fi_weights
    inner join (
        select item, donor, recipient as person
        from fi_links
        semi join (select donor, first_item as item from fi_repeats) as firsts using (item, donor)
        where origin = 'inferred' and {{ wide.in_slice("donor", slice) }}
    ) as links using (person)
    group by item, donor
),

pairings as (
    select
        sums.item,
        sums.donor,
{% if imputation.released < 1 %}
        2 * (w0 * total - {% call(k) wide.sum_k(coefficients) %} (w{{ k }} - w0) * d{{ k }} {% endcall %}) as pairing
{% else %}
        0 as pairing
{% endif %}
    from fi_weights
    inner join sums on person = donor
)

select
    donors.*,
    (1 - {{ imputation.released | literal }}) * coalesce(pairings.pairing, 0) as unreleased
from fi_donor_weights as donors
inner join fi_repeats as repeats on donors.item = repeats.item and donors.donor = repeats.donor
left join pairings on repeats.first_item = pairings.item and donors.donor = pairings.donor
where donors.item in {{ s.numbers(items) }} and {{ wide.in_slice("donors.donor", slice) }}
