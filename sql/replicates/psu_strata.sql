-- One row per PSU, with its variance stratum. The degrees of freedom count both.
-- inputs: fi_classes
select factor_class, dense_rank() over (order by {{ stratum }}) as stratum from fi_classes
