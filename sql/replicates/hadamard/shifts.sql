-- One row per class and replicate: (1 - rho) times the loaded sum of the class's two Hadamard rows.
-- inputs: fi_classes, fi_hadamard
with classes as (
    select distinct factor_class, row_a, row_b, load_a, load_b from fi_classes
),

entries as (
    select
        classes.*,
        unnest(range(1, {{ count + 1 }})) as replicate,
        unnest(a.entries) as entry_a,
        unnest(b.entries) as entry_b
    from classes
    inner join fi_hadamard as a on classes.row_a = a.row_index
    inner join fi_hadamard as b on classes.row_b = b.row_index
)

select
    factor_class,
    replicate,
    (1 - {{ rho | literal }}) * (load_a * entry_a + load_b * entry_b) as shift
from entries
