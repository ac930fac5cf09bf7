{# A person's value from an outside table. Its columns are renamed, so that they hide none of the person's. #}
{% import "macros/values.sql" as v %}
(select fi_{{ columns.index(column) }} from {{ table | ident }} as fi_outside
({% for name in columns %}fi_{{ loop.index0 }}{{ ", " if not loop.last }}{% endfor %}) where
{% for name, text in keys.items() %}
{{ "and" if not loop.first }} {{ v.key("fi_%d" % columns.index(name)) }} = {{ v.key(layout.sql(text)) }}
{% endfor %}
)
