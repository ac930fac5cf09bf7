-- One row per fault in the donor file.
-- inputs: fi_given_donors, fi_sample
{% macro unknown(column) -%}
'column ''{{ column }}'' has ids that are not among the persons'''
    || if(regexp_matches({{ column }}_id::varchar, '(?i)\de\+\d'), '; scientific notation has lost their last digits',
        '')
{%- endmacro %}
with given as not materialized (
    select
        *,
        concat_ws(' ', item_name, 'of', coalesce(recipient_id::varchar, '(no id)')) as about
    from fi_given_donors
),

linked as not materialized (
    select
        given.*,
        substr(recipients.status, given.item, 1) as recipient_status,
        substr(donors.status, given.item, 1) as donor_status,
        donors.part <> recipients.part as crosses
    from given
    inner join fi_sample as recipients on given.recipient = recipients.person
    inner join fi_sample as donors on given.donor = donors.person
),

lists as (
    select
        item,
        recipient,
        count(*) as donors,
        min(donor) = max(donor) as all_same,
        bit_or(case when rank between 1 and 29 then 1 << rank::integer else 1 end) as ranks
    from given
    where item is not null and recipient is not null
    group by item, recipient
),

bad_lists as (
    select item, recipient from lists
    where donors > {{ most_donors }} or ranks <> (1 << (least(donors, 29) + 1)::integer) - 2
),

repeats as (
    select item, recipient, donor from given
    semi join (select * from lists where donors > 2 or (donors = 2 and all_same)) as suspects using (item, recipient)
    where donor is not null
    group by item, recipient, donor
    having count(*) > 1
)

select
    'column ''item'' has names that are not among the study''s items' as finding,
    item_name as example
from given
where item is null
group by item_name
union all
select {{ unknown("recipient") }}, recipient_id::varchar
from given
where recipient is null
group by recipient_id
union all
select {{ unknown("donor") }}, donor_id::varchar
from given
where donor is null
group by donor_id
union all
select 'column ''rank'' must number each recipient''s donors 1, 2, ... with no gap or repeat, up to {{ most_donors }}',
    about
from given
where (item, recipient) in (select (item, recipient) from bad_lists) or rank <> trunc(rank)
group by about
union all
select 'column ''donor'' lists a donor twice for one recipient', donor_id::varchar || ' for ' || about
from given
semi join repeats using (item, recipient, donor)
group by donor_id, about
union all
select
    case
        when recipient_status <> 'm'
            then 'column ''recipient'' has persons who do not need the item, or are outside its universe'
        when donor_status = 'm' then 'column ''donor'' has persons who are themselves recipients of the item'
        when donor_status <> 'r' then 'column ''donor'' has persons outside the item''s universe'
        else 'some donors are in another partition than their recipient'
    end,
    if(recipient_status <> 'm', about, donor_id::varchar || ' for ' || about)
from linked
where recipient_status <> 'm' or donor_status <> 'r' or crosses
