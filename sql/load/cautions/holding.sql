-- One row: whether each of some conditions holds for anyone.
-- inputs: fi_persons
select
{% for condition in conditions %}
    bool_or({{ condition }}::boolean) as holds_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from fi_persons
