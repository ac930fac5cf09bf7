{# Hide some stored tables behind temporary ones of the same names, so that writing to them changes nothing stored. #}
{% for name, keeps_rows in tables.items() %}
create or replace temp table {{ name | ident }} as select * from {{ name | ident }} where {{ keeps_rows | literal }};
{% endfor %}
