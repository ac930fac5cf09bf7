-- One row: whether a column holds nothing but 0 and 1.
-- inputs: fi_persons
select bool_and({{ name | ident }} in (0, 1)) as is_indicator from fi_persons
