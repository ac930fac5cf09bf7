{% for name in tables %}
drop table if exists temp.main.{{ name | ident }};
{% endfor %}
