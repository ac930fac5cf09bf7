-- One row per derived column that has a name.
select
    unnest({{ entries | map(attribute=0) | list | literal }}::varchar[]) as name,
    unnest({{ entries | map(attribute=1) | list | literal }}::varchar[]) as origin,
    unnest({{ entries | map(attribute=2) | list | literal }}::varchar[]) as expression
