"""Keep what the tests make of the SQL templates, so that `make lint` can show sqlfluff every branch of them.

Each branch of each `if` is marked, and the shortest rendering that takes it is saved in build/renderings.
"""

import json
import os
import threading
from pathlib import Path

from jinja2 import Template, nodes

from fracimp_sql.engine.templates import environment

FOLDER = Path(__file__).resolve().parents[1] / "build" / "renderings"
_shortest, _current = {}, threading.local()


def branches(tree, name):
    """The name and body of each branch. An `elif` is an `if` of its own."""
    for number, node in enumerate(tree.find_all(nodes.If)):
        yield f"{name}:{node.lineno} (if {number})", node.body
        if node.else_:
            yield f"{name}:{node.lineno} (else {number})", node.else_


class _Recorded(Template):
    def render(self, *arguments, **keywords):
        _current.taken = {self.name}
        sql = super().render(*arguments, **keywords)
        for branch in _current.taken:
            if branch not in _shortest or len(sql) < len(_shortest[branch][1]):
                _shortest[branch] = (self.name, sql)
        return sql


def record():
    env = environment()
    parse = env._parse

    def marked(source, name, filename):
        tree = parse(source, name, filename)
        for branch, body in [*branches(tree, name), (name, tree.body)]:
            body.insert(
                0, nodes.ExprStmt(nodes.Call(nodes.Name("took", "load"), [nodes.Const(branch)], [], None, None))
            )
        return tree.set_lineno(1).set_environment(env)

    env._parse, env.template_class, env.bytecode_cache = marked, _Recorded, None
    env.globals["took"] = lambda branch: _current.taken.add(branch)


def save():
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / f"{os.getpid()}.json").write_text(json.dumps(_shortest))
