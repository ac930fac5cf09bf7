-- One row per area that has a name.
-- inputs: fi_shares
select fi_area, min(fi_label) as label from fi_shares
where fi_area is not null and fi_label is not null
group by fi_area
order by fi_area
