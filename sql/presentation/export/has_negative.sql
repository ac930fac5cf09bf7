-- One row: whether any replicate weight of the export is negative.
-- inputs: fi_export
{% import "macros/wide.sql" as wide %}
select coalesce(min(least(fi_weight, {{ wide.each("fi_w{k}", range(1, count + 1)) }})) < 0, false) as negative
from fi_export
