-- One row per year, family size, householder's age class and number of related children.
-- The Census Bureau's figures, except where the study's own file has the same cell.
-- inputs: fi_thresholds_file
{% import "macros/wide.sql" as wide %}
with bureau as (
    select
        bureau.year,
        bureau.persons as family_size,
        ages.elderly,
        unnest(range(9)) as children,
        unnest([{{ wide.each("bureau.children_{k}", range(9)) }}]) as threshold,
        2 as precedence
    from read_csv(
        {{ path | literal }}, auto_detect = false, header = false, skip = 2, hive_partitioning = false,
        columns = {
            'year': 'bigint', 'persons': 'bigint', 'head': 'varchar',
            {{ wide.each("'children_{k}': 'bigint'", range(9)) }}
        }
    ) as bureau
    inner join (values (false, 'under 65'), (true, '65 or over')) as ages (elderly, head)
        on bureau.head in (ages.head, 'any age')
),

offered as (
    select * from bureau where threshold is not null
{% if poverty.thresholds %}
    union all
    select year, family_size, householder_65_plus, related_children, threshold, 1
    from fi_thresholds_file
{% endif %}
)

select year, family_size, elderly, children, threshold
from offered
qualify precedence = min(precedence) over (partition by year, family_size, elderly, children)
