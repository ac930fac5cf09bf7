-- No rows, in the form of cautioned.sql.
select null::integer as domain, null::varchar as method, null::varchar as note
where false
