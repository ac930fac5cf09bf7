"""Render the package's templates that are not SQL: study files, the report, and the notes beside an export."""

import json
import re
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fracimp_sql.engine.templates import compiled_templates


def _toml(value: Any) -> str:
    """JSON's strings, numbers and arrays are TOML's too, and they stay on one line."""
    if isinstance(value, Mapping):
        keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _toml(key) for key in value)
        return "{ " + ", ".join(f"{key} = {_toml(part)}" for key, part in zip(keys, value.values(), strict=True)) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def render_page(template: str, /, **context: Any) -> str:
    env = Environment(
        loader=PackageLoader("fracimp_sql", ""),
        undefined=StrictUndefined,
        autoescape=lambda name: ".html" in (name or ""),
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=compiled_templates(),
        keep_trailing_newline=True,
    )
    env.filters["toml"] = _toml
    return env.get_template(f"{template}.j2").render(context)
