-- The terms that are not zero. For a swap, the two sides are netted first: after, less before.
{% import "macros/domains.sql" as d %}
{% if switched %}
select person, {{ d.swap(true) }}{{ d.by(plan) }}level, sum(amount) as amount
from fi_terms
group by all
having sum(fi_terms.amount) <> 0
{% else %}
select * from fi_terms where amount <> 0
{% endif %}
