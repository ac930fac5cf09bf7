-- The empty table of weighted sums, to which each variance method adds its own.
select
    null::varchar as method,
{% for name in plan.by %}
    null::varchar as by_{{ loop.index }},
{% endfor %}
    null::varchar as level,
    null::integer as replicate,
    null::double as total
where false
