-- One row per pair of coefficients: Q = sum_clusters s (sum_i u_i e_i) (sum_i u_i e_i)'.
-- Shao and Steel's sum over the respondents is then g'Q g.
-- inputs: fi_influences
with clusters as (
    select cluster, term, sum(sqrt(s) * u * e) as influence
    from fi_influences
    where s > 0
    group by cluster, term
)

select one.term, other.term as other_term, sum(one.influence * other.influence) as product
from clusters as one
inner join clusters as other on one.cluster = other.cluster
group by one.term, other.term
