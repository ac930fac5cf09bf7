-- One row per row of a source's files, as they have it, with the study's missing codes made NULL.
with pieces as (
{% for piece, columns in pieces %}
    select
        {{ piece.file }} as fi_file,
    {% for position, name in columns.items() %}
        c{{ position }} as {{ name | ident }}{{ "," if not loop.last }}
    {% endfor %}
    {% if piece.format == "csv" %}
    from read_csv(
        {{ piece.location | literal }},
        auto_detect = false, header = false, skip = {{ piece.skip }}, hive_partitioning = false,
        delim = {{ piece.delimiter | literal }}, quote = '"', escape = '"', new_line = '\n',
        nullstr = ['', 'NA', '.'], compression = 'none', buffer_size = 4000000,
        columns = {
            {% for kind in piece.types or ["varchar"] * piece.names | length %}
            'c{{ loop.index0 }}': '{{ kind }}'{{ "," if not loop.last }}
            {% endfor %}
        }
    )
    {% elif piece.format == "parquet" %}
    from read_parquet({{ piece.location | literal }}, hive_partitioning = false)
        as piece ({% for name in piece.names %}c{{ loop.index0 }}{{ ", " if not loop.last }}{% endfor %})
    {% else %}
    from {{ piece.location | ident }}
    {% endif %}
    {{ "union all by name" if not loop.last }}
{% endfor %}
)

select
    fi_file,
{% for name, missing in codes.items() %}
    {% if missing %}
    case
        when list_contains({{ missing | map("string") | list | literal }}, trim({{ name | ident }}::varchar)) then null
        when list_contains({{ missing | select("number") | list | literal }},
            try_cast(replace({{ name | ident }}::varchar, ',', '.') as double)) then null
        else {{ name | ident }}
    end as {{ name | ident }}{{ "," if not loop.last }}
    {% else %}
    {{ name | ident }}{{ "," if not loop.last }}
    {% endif %}
{% endfor %}
from pieces
