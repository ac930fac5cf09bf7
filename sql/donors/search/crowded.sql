-- One row: whether any two persons of one partition have the same coordinates.
select exists(
    select 1 from fi_matching group by part, {% for k in axes %}x_{{ k }}{{ ", " if not loop.last }}{% endfor %} having count(*) > 1
) as crowded
