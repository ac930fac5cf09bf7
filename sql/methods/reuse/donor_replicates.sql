-- One row per added replicate, with the donor whose uses it holds, and the first of the items that it was formed for.
-- inputs: fi_added
select distinct replicate, {{ items[0].number }} as item_set, donor from fi_added
