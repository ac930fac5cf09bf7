-- One row per item for which the replicate fractions fall well short of what they owe.
-- inputs: fi_unmet
select
    'The replicate fractions supply less variance than they owe for some items, '
        || 'so their standard errors may be too small. '
            || 'The usual cause is donors in the same jackknife group as each other' as finding,
    format('{} lacks {:.0f}%', item, 100 * unmet_share) as example
from fi_unmet
where owed > 0 and unmet_share > 0.1 and item in ({{ items | map(attribute="name") | map("literal") | join(", ") }})
