-- One row per observed row and term that it adds to. A term is for every domain that the row lies in, unless it has an
-- `only_pattern`, and for every category's figure, unless it has a `category`. With the pattern -1 it is for every
-- domain of its plan, wherever the row lies.
-- inputs: {{ observed }}
{% import "macros/domains.sql" as d %}
with terms as (
    select
        plan,
        switch,
        person,
        {{ d.by(batch) }}
        null::integer as only_pattern,
        category,
        1 as term,
        share as amount
    from {{ observed }}
    where false
{% for family, plans in families %}
    union all by name
    (
    {% with counted = "(select * from %s where counts and plan in %s)" % (observed, d.numbers(plans)) %}
        {% include "statistics/" ~ family.terms ~ ".sql" %}
    {% endwith %}
    )
{% endfor %}
)

select * from terms
where amount <> 0
