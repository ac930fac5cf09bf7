-- What a rerun dropped, and the database now has again, is no longer owed.
delete from fi_dropped
where
    (kind = 'estimate' and name in (select name from fi_definitions))
    or (kind = 'replacement' and definition in (select definition from fi_definitions))
    or (kind = 'column' and list_contains(json_keys((select layout from fi_run), '$.layout.defined'), name))
    or (kind = 'model' and name in (select model from fi_area_coefficients));
delete from fi_warnings
where topic = 'dropped' and not exists (select 1 from fi_dropped);
