-- Write a table as Parquet for the partitions that are waiting: whole, or each partition's own persons' rows.
-- inputs: fi_sample
{% if person %}
copy (
    select given.*, waiting.fi_part
    from {{ table | ident }} as given
    inner join fi_sample as sample on given.{{ person }} = sample.person
    inner join (
        select unnest({{ waiting | list | literal }}) as part, unnest({{ waiting.values() | list | literal }})
            as fi_part
    ) as waiting on sample.part = waiting.part
) to {{ path | literal }} (format parquet, partition_by (fi_part))
{% else %}
copy {{ table | ident }} to {{ (path ~ "/all.parquet") | literal }} (format parquet)
{% endif %}
