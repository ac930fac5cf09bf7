-- One row: the most households that any request must avoid.
select coalesce(max(len(barred_households)), 0) as households from fi_requests
