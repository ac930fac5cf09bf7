-- One row per person who can donate the items. `limit_uses` leaves out those who are used up or thinned out.
{% import "macros/status.sql" as s %}
select *
from fi_matching
where
    {{ s.can_donate(items) }}
{% if imputation.follow_up %}
    and person not in (select person from fi_thinned)
{% endif %}
{% if extra_uses is not none %}
    and person in (select person from fi_spare_uses)
{% endif %}
