-- One row per name, domain and imputation-aware method, with only the fixed columns.
select name, domain, method, estimate, naive_se, adjusted_se, std_se, n, note from comparison
