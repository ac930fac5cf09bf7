-- One row per replicate that takes out the stand-ins' noise, unless they are there already.
-- inputs: fi_replicates, fi_coefficients
select 'transfer' as method, replicate + {{ layout.replicate_count }} as replicate, -coefficient as coefficient
from fi_replicates
where
    replicate <= {{ layout.published | length }}
    and replicate + {{ layout.replicate_count }}
        not in (select replicate from fi_coefficients where method = 'transfer')
