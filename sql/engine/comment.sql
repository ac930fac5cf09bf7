{% for view, (about, comments) in views.items() %}
comment on view {{ view | ident }} is {{ about | literal }};
    {% for column, text in comments.items() %}
comment on column {{ view | ident }}.{{ column | ident }} is {{ text | literal }};
    {% endfor %}
{% endfor %}
