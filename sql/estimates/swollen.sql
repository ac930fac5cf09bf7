-- One row per method and figure that owes over a third of its variance to imputation.
-- inputs: fi_variances
select aware.method, aware.figure
from fi_variances as aware
inner join fi_variances as naive on aware.figure = naive.figure and naive.method = 'naive'
where aware.variance > 1.5 * naive.variance
