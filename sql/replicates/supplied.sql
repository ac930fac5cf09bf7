-- One row per supplied replicate weight, with the study's scale as its coefficient.
select
    unnest(range(1, {{ coefficients | length + 1 }})) as replicate,
    unnest({{ coefficients | literal }}) as coefficient
