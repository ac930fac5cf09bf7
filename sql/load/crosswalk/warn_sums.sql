-- One row per place with persons whose factors do not add to 1.
-- inputs: fi_shares, fi_placed
select distinct
    'The crosswalk''s factors do not add to 1 in some places. An excess is scaled away, and a shortfall is in no area. '
    || 'Each must be the share of the persons'' own place that lies in the area, not the reverse' as finding,
    format('{}: {:.3f}', fi_place, fi_whole) as example
from fi_shares
semi join fi_placed using (fi_place)
where abs(fi_whole - 1) > 0.01
