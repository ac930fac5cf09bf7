{% if current %}
use memory;
{% endif %}
detach {{ alias | ident }};
