-- Remove what followed from a partition's own b.
-- inputs: fi_adjustments, fi_multiples
delete from fi_adjustments;
delete from fi_multiples where method = 'fractional';
