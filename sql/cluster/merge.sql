-- Add a partition's tables to the whole. The first partition's take the place of what is there.
{% for table in tables %}
    {% if first %}
create or replace table {{ table | ident }} as select * from fi_partition.{{ table | ident }};
    {% else %}
insert into {{ table | ident }} by name select * from fi_partition.{{ table | ident }};
    {% endif %}
{% endfor %}
