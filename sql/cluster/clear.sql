{% for table in tables %}
delete from {{ table | ident }};
{% endfor %}
