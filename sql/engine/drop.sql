drop {{ kind }} if exists {{ name | ident }}
