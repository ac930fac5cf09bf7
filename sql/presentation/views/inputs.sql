-- One row per input file.
-- inputs: fi_inputs
select
    role as role,
    source as source,
    bytes as bytes,
    sha256 as sha256
from fi_inputs
