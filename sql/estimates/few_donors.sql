-- One row per figure in which three donors or fewer have over two thirds of the squared changes.
-- inputs: fi_donor_moves, fi_domains, fi_figures
{% import "macros/domains.sql" as d %}
with squares as (
    select figure, sum(moved) ** 2 as square
    from ({{ d.rolled_up(batch, "fi_donor_moves") }}) as rolled
    inner join fi_figures using (domain)
    where
        coalesce(only_pattern, pattern) = pattern
        and (rolled.category is null or rolled.category = fi_figures.category)
    group by figure, donor
)

select figure from squares
group by figure
having list_sum(max(square, 3)) > 2 / 3 * sum(square)
