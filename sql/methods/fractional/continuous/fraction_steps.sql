-- One row per item, recipient and donor, for replicates that delete no group. In every replicate k the fraction is
-- f(k) = f + b * step * u(k), where u(k) = 1 - w(k) / w is the first donor's relative loss of weight.
-- inputs: fi_links
select
    links.item,
    links.recipient,
    links.rank,
    links.donor,
    null as replicate,
    firsts.donor as adjustment,
    if(links.rank = 1, -1, 1) as step
from fi_links as links
inner join fi_links as firsts on links.item = firsts.item and links.recipient = firsts.recipient and firsts.rank = 1
