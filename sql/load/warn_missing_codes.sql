-- One row per person with a value that probably means missing. An item's value may be donated, and so touch anyone.
-- inputs: fi_persons, fi_cautions
with found as (
{% for code in codes %}
    select
        {{ code.column | literal }} as column_name,
        {{ "null::integer" if code.column | lower in items else "fi_person" }} as person,
        {{ code.shown | literal }} as example,
        {{ (code.column ~ " has " ~ code.shown ~ ", which may be a code for missing.") | literal }} as note
    from fi_persons
    where {{ code.column | ident }}::varchar = {{ code.text | literal }}
    {{ "union distinct" if not loop.last }}
{% endfor %}
)

select
    'Column ''' || column_name || ''' has values that look like codes for a missing answer, and they count as real. '
    || 'If they are codes, list them under [persons] `missing`' as finding,
    *
from found
where note not in (select note from fi_cautions)
