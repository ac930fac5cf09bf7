-- One row per kind of respondent.
-- inputs: fi_exact_values
select distinct kind, answers, columns('^(cell|print)_') from fi_exact_values
