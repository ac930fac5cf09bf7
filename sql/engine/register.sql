-- Record which objects are the run's, in place of the earlier record.
delete from fi_objects;
insert into fi_objects (name, kind)
select unnest({{ objects | map("first") | list | literal }}), unnest({{ objects | map("last") | list | literal }});
