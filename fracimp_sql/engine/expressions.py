"""Inspect the SQL expressions of a study, with DuckDB's own parser."""

import json
from collections.abc import Iterator
from typing import Any

from fracimp_sql.engine.database import Database
from fracimp_sql.errors import InputError

Node = dict[str, Any]
_MANY_ROWS = ("WINDOW", "STAR")
# The parser's nodes for each expression so far. They depend on the text alone.
_NODES: dict[str, list[Node]] = {}


def _nodes(tree: Any) -> Iterator[Node]:
    if isinstance(tree, dict) and "class" in tree:
        yield tree
    if isinstance(tree, dict | list):
        for child in tree.values() if isinstance(tree, dict) else tree:
            yield from _nodes(child)


def _parts(db: Database, expression: str, *classes: str) -> list[Node]:
    """The nodes of some classes in an expression."""
    if expression not in _NODES:
        tree = json.loads(db.value("engine/parse", expression=expression))
        if tree["error"]:
            raise InputError(f"{expression!r} is not a SQL expression: {tree['error_message']}")
        selected = tree["statements"][0]["node"].get("select_list", [])
        if len(tree["statements"]) != 1 or len(selected) != 1:
            raise InputError(f"{expression!r} must be a single SQL expression")
        _NODES[expression] = list(_nodes(selected))
    return [node for node in _NODES[expression] if node["class"] in classes]


def referenced(db: Database, expression: str, *, row_wise: bool = False) -> set[str]:
    """The column names in an expression, in lower case.

    With `row_wise`, refuse what looks at other rows: it could not be evaluated for one changed value.
    """
    if row_wise and not is_row_wise(db, expression):
        raise InputError(
            f"{expression!r} must name its columns and look at one person at a time. A window function "
            "is allowed in [columns], over values that are not imputed."
        )
    return {name.lower() for node in _parts(db, expression, "COLUMN_REF") for name in node["column_names"]}


def identifiers(db: Database, expression: str) -> list[str]:
    """The same names as they are written, in order."""
    referenced(db, expression, row_wise=True)
    return list(dict.fromkeys(".".join(node["column_names"]) for node in _parts(db, expression, "COLUMN_REF")))


def calls(db: Database, expression: str) -> set[tuple[str, int]]:
    """The functions and operators in an expression, each with the number of its arguments."""
    functions = _parts(db, expression, "FUNCTION")
    return {(node["function_name"], len(node.get("arguments") or node.get("children", []))) for node in functions}


def is_row_wise(db: Database, expression: str) -> bool:
    return not _parts(db, expression, *_MANY_ROWS)


def type_of(db: Database, expression: str, relation: str, *, row_wise: bool = False) -> str:
    """The type of an expression over a relation. An unknown column or a bad call is refused here."""
    referenced(db, expression, row_wise=row_wise)
    return str(db.rows("engine/expression_type", expression=expression, relation=relation, row_wise=row_wise)[0][1])


def is_number(type_name: str) -> bool:
    return type_name.endswith(("INT", "INTEGER")) or type_name.startswith(("DOUBLE", "FLOAT", "DECIMAL"))


def _added_or_multiplied(node: Node) -> Iterator[str]:
    if node["class"] == "COLUMN_REF":
        yield node["column_names"][-1].lower()
    elif node.get("function_name") in ("+", "-", "*", "/", "**", "^", "ln", "log", "sqrt", "power", "pow"):
        for child in node.get("arguments") or node.get("children", []):
            yield from _added_or_multiplied(next(_nodes(child)))


def amounts_in(db: Database, expression: str) -> set[str]:
    """The columns that an expression does arithmetic on, or that it is. A cast says that this is meant."""
    referenced(db, expression)
    return set(_added_or_multiplied(_NODES[expression][0]))
