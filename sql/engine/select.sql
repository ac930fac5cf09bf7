select * from {{ relation | ident }}
