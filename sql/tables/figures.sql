-- One row per figure of some estimates: its standard error by one method, beside the naive one.
-- A migrated figure has codes where a newer one has labels.
-- inputs: fi_results
select
    chosen.definition,
    chosen.name,
    chosen.domain,
    coalesce(chosen.label, chosen.domain) as label,
    chosen.domain_order,
    coalesce(chosen.by_values, []) as by_values,
    coalesce(chosen.by_labels, [coalesce(code, 'missing') for code in chosen.by_values], []) as by_labels,
    chosen.category,
    coalesce(chosen.category_label, chosen.category) as category_label,
    dense_rank() over (order by chosen.category_order, try_cast(chosen.category as double), chosen.category)
        as category_order,
    chosen.estimate,
    sqrt(if(chosen.variance >= 0, chosen.variance, null)) as se,
    sqrt(if(naive.variance >= 0, naive.variance, null)) as naive_se,
    chosen.ci_lower,
    chosen.ci_upper,
    chosen.n,
    chosen.n_missing,
    chosen.df,
    chosen.test_df,
    chosen.p_value,
    naive.p_value as naive_p_value,
    chosen.note
from fi_results as chosen
inner join fi_results as naive on chosen.name = naive.name and chosen.domain = naive.domain and naive.method = 'naive'
where chosen.method = {{ method | literal }} and list_contains({{ names | literal }}, chosen.definition)
order by chosen.domain_order, category_order
