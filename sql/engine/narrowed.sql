select * from (
{{ query }}
) as step
{% if step.endswith("/results") or target == "fi_figure_replicates" %}
where definition = {{ scope | literal }}
{% elif target in ("fi_donor_weights", "fi_fraction_steps", "fi_donors", "fi_stand_ins") %}
where item in (select item from fi_items where name = {{ scope | literal }})
{% endif %}
