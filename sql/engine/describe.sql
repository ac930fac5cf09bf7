describe select * from {{ relation | ident }}
