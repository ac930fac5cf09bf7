-- One row per column of the Hadamard matrix: c_k = 1 / (R (1 - rho)^2), which is 4 / R for successive differences.
select
    replicate,
    1 / ({{ count }} * (1 - {{ rho | literal }}) ** 2) as coefficient
from range(1, {{ count + 1 }}) as numbers (replicate)
