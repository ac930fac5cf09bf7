-- One row: how many persons there are, and for each column how many values and distinct values it has.
select
    count(*) as persons,
    [{% for name in names %}count({{ name | ident }}){{ ", " if not loop.last }}{% endfor %}] as known,
    [{% for name in names %}count(distinct {{ name | ident }}){{ ", " if not loop.last }}{% endfor %}] as kinds
from fi_persons_file
