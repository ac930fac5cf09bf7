update {{ table | ident }}
set {{ column | ident }} = replace({{ column | ident }}, {{ old | literal }}, {{ new | literal }})
