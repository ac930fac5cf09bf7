-- One row per person, in the order of the file.
select * exclude (fi_file) from {{ relation | ident }}
