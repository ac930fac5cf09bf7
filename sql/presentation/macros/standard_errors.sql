-- Macros for a plain DuckDB client. A figure is named by its `name`, and its `domain` or `label`, as in `estimates`.
-- Inner names all start with fi_, so that they cannot capture a column that the caller passes in.
-- inputs: fi_results
{% set method %}{{ "variance_method := " ~ methods[-1] | literal }}{% endset %}
{% set replicated %}
(
    select
        method as fi_method, name as fi_name, domain as fi_domain, replicate as fi_k,
        coefficient as fi_c, estimate as fi_estimate, deviation as fi_deviation
    from replicate_estimates
)
{% endset %}
create or replace macro fi_domain_of(the_name, the_domain) as (
    select case
        when bool_or(fi_domain = the_domain) or count(*) = 0 then the_domain
        when count(distinct fi_domain) = 1 then max(fi_domain)
        else error('several domains of ' || the_name || ' have the label ' || the_domain || '; use their codes')
    end
    from (
        select
            name as fi_name, domain as fi_domain, label as fi_label,
            array_to_string(by_labels, ', ') as fi_words
        from fi_results
    ) as fi_domains
    where fi_name = the_name and the_domain in (fi_domain, fi_label, fi_words)
);

create or replace macro fi_figure(the_name, the_domain, the_method) as (
    select case
        when count(*) = 0 then error('no stored estimate has the name, domain and method '
            || concat_ws(', ', the_name, the_domain, the_method)
            || '; use a name, and a domain or label, from the view estimates')
        else max(fi_estimate)
    end
    from (
        select name as fi_name, domain as fi_domain, method as fi_method,
            case when variance is not null then estimate end as fi_estimate
        from fi_results
    ) as fi_figures
    where fi_name = the_name and fi_domain = the_domain and fi_method = the_method
);

create or replace macro fi_root(the_variance) as sqrt(case when the_variance >= 0 then the_variance end);
{% set both %}
    from (
        select
            fi_k,
            max(fi_c) as fi_c,
            sum(case when fi_name = a_name and fi_domain = a_domain then fi_deviation else 0 end) as fi_a,
            sum(case when fi_name = b_name and fi_domain = b_domain then fi_deviation else 0 end) as fi_b,
            max(case when fi_name = a_name and fi_domain = a_domain then fi_estimate end) as fi_a_k,
            max(case when fi_name = b_name and fi_domain = b_domain then fi_estimate end) as fi_b_k
        from {{ replicated }} as fi_replicated
        where fi_method = variance_method
            and ((fi_name = a_name and fi_domain = a_domain) or (fi_name = b_name and fi_domain = b_domain))
        group by fi_k
        having count(fi_deviation) = count(*)
    ) as fi_both
{% endset %}
{% set a, b = "fi_figure(a_name, a_domain, variance_method)", "fi_figure(b_name, b_domain, variance_method)" %}
{% for macro, sign in [("se_of_sum", "+"), ("se_of_difference", "-")] %}

create or replace macro fi_{{ macro }}(a_name, a_domain, b_name, b_domain, variance_method) as
case when {{ a }} + {{ b }} is not null then fi_root((
    select coalesce(sum(fi_c * (fi_a {{ sign }} fi_b) ** 2), 0)
{{ both }}
)) end;
{% endfor %}

-- The ratio is formed in each replicate, as the statistic `ratio` does.
{% set ratio = "coalesce(fi_a_k, " ~ a ~ ") / nullif(coalesce(fi_b_k, " ~ b ~ "), 0) - " ~ a ~ " / " ~ b %}
create or replace macro fi_se_of_ratio(a_name, a_domain, b_name, b_domain, variance_method) as
case when {{ a }} / nullif({{ b }}, 0) is not null then fi_root((
{% if replicates.centred_on_mean %}
    -- The design's replicates are centred on their mean, and any that a method adds, on the estimate.
    select
        coalesce(sum(fi_c * fi_r * fi_r), 0) + coalesce(
            avg(fi_own) ** 2 * sum(fi_c + 0 * fi_own) - 2 * avg(fi_own) * sum(fi_c * fi_own), 0
        )
{% else %}
    select coalesce(sum(fi_c * fi_r * fi_r), 0)
{% endif %}
    from (
        select fi_c, fi_r, case when fi_k <= {{ layout.design_count }} then fi_r end as fi_own
        from (
            select fi_k, fi_c, {{ ratio }} as fi_r
{{ both }}
        ) as fi_ratios
    ) as fi_marked
    where fi_r is not null
)) end;

create or replace macro fi_se_of_total(the_name, the_domains, variance_method) as
case when (
    select count(fi_figure(the_name, fi_listed, variance_method)) = count(*)
    from (select unnest(the_domains) as fi_listed) as fi_list
) then fi_root((
    select coalesce(sum(fi_c * fi_sum * fi_sum), 0)
    from (
        select max(fi_c) as fi_c, sum(fi_deviation) as fi_sum
        from {{ replicated }} as fi_replicated
        where fi_method = variance_method and fi_name = the_name and list_contains(the_domains, fi_domain)
        group by fi_k
    ) as fi_sums
)) end;

{% for macro in ["se_of_sum", "se_of_difference", "se_of_ratio"] %}
create or replace macro {{ macro }}(a_name, a_domain, b_name, b_domain, {{ method }}) as (
    select fi_{{ macro }}(a_name, fi_first, b_name, fi_second, variance_method)
    from (select fi_domain_of(a_name, a_domain) as fi_first, fi_domain_of(b_name, b_domain) as fi_second) as fi_named
);
{% endfor %}

create or replace macro se_of_total(the_name, the_domains, {{ method }}) as (
    select fi_se_of_total(the_name, fi_codes, variance_method)
    from (
        select list(fi_domain_of(the_name, fi_given)) as fi_codes
        from (select unnest(the_domains) as fi_given) as fi_each
    ) as fi_named
);
