-- Add a partition's tables to the whole. A `fresh` one takes the place of what is there.
{% for table in tables %}
    {% if table in fresh %}
create or replace table {{ table | ident }} as select * from fi_partition.{{ table | ident }};
    {% else %}
insert into {{ table | ident }} by name select * from fi_partition.{{ table | ident }};
    {% endif %}
{% endfor %}
