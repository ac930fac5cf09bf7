-- inputs: fi_weights
select max(w0) / min(w0) as ratio from fi_weights
