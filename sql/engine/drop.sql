{% for kind, name in objects %}
drop {{ kind }} if exists {{ name | ident }};
{% endfor %}
