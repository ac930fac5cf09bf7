-- Raked weights hardly compress, and trying to costs more than computing them.
create table fi_weights (
    person integer,
{% for k in [0] + layout.replicates %}
    w{{ k }} double{{ " using compression uncompressed" if weighting }}{{ "," if not loop.last }}
{% endfor %}
)
