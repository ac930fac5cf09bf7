-- inputs: {{ relation }}
select * from {{ relation | ident }}
