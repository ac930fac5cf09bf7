-- One row per recipient and rank (or repetition): the donor's value of each item that the recipient lacks.
{% import "macros/values.sql" as v %}
select
    donors.recipient,
    donors.{{ "draw" if redrawn else "rank" }} as rank,
{% for item in layout.items %}
    max(if(donors.item = {{ item.number }}, {{ v.column(item.name) }}, null)) as item_{{ item.number }}{{ "," if not loop.last }}
{% endfor %}
from fi_persons as p
inner join {{ "fi_redraws" if redrawn else "fi_donors" }} as donors on p.fi_person = donors.donor
group by all
