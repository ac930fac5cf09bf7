{# Turns a template's select into its target. #}
{% if kind == "insert" %}
insert into {{ target | ident }} by name
{% else %}
create or replace {{ kind }} {{ target | ident }} as
{% endif %}
{{ query }}
