-- inputs: fi_results
select name, domain, method, estimate, variance from fi_results
