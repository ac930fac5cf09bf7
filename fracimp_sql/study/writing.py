"""Write commented study files from the templates beside this module."""

import json
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined


def _toml(value: Any) -> str:
    """JSON's strings, numbers and arrays are TOML's too, and they stay on one line."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def study_text(template: str, /, **context: Any) -> str:
    env = Environment(
        loader=PackageLoader("fracimp_sql.study"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    env.filters["toml"] = _toml
    return env.get_template(f"{template}.toml.j2").render(context)
