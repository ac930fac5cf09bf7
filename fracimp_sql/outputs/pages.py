"""Render the text and HTML templates beside this module."""

from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined


def render_page(template: str, context: Mapping[str, Any], filters: Mapping[str, Any] | None = None) -> str:
    env = Environment(
        loader=PackageLoader("fracimp_sql.outputs"),
        undefined=StrictUndefined,
        autoescape=lambda name: ".html" in (name or ""),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    env.filters.update(filters or {})
    return env.get_template(f"{template}.j2").render(context)
