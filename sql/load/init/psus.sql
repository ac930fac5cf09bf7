-- One row: how many PSUs there are.
-- inputs: fi_staged
select count(*) as psus from (select distinct {{ names | map("ident") | join(", ") }} from fi_staged) as units
