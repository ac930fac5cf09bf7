-- One row per overall figure and method.
select * from (
{% include "presentation/views/variance_components.sql" %}
) as components
where domain = 'all'
