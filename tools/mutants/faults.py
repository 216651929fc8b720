"""The small faults that can be planted in a source file, and how to plant one.

Code that no operation's result depends on by construction is left alone: annotations, decorators,
assertions, the wording of messages, and reports of progress.
"""

import ast
import copy
import hashlib
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

PROBE = "__reached__"  # the name of a set, to which an instrumented module adds what it runs

_OPERATORS: dict[type[ast.AST], tuple[type[ast.AST], ...]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Add,),
    ast.Div: (ast.Mult,),
    ast.FloorDiv: (ast.Mult,),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.BitXor: (ast.BitOr,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
}
_ORDERED = (ast.Sub, ast.Div, ast.FloorDiv, ast.Mod, ast.LShift, ast.RShift, ast.MatMult)
_PAIRS = ("min max", "minimum maximum", "argmin argmax", "floor ceil", "any all", "zeros ones")
_NAMES = {a: b for pair in map(str.split, _PAIRS) for a, b in (pair, pair[::-1])}
_INERT_FIELDS = ("annotation", "returns", "decorator_list", "bases")
_INERT_NAMES = ("progress", "__repr__", "TYPE_CHECKING", "TypeAlias", "TypeVar")

Route = tuple[tuple[str, int | None], ...]
"""The way from a module to one node: the field at each step, and the index if that is a list."""


@dataclass(frozen=True)
class Fault:
    """One change to one file. `id` depends on the statement's text, and not on its line."""

    id: str
    path: str
    line: int
    change: str
    route: Route
    statement: Route
    replacement: ast.AST


def find(path: str, source: str) -> Iterator[Fault]:
    """Yield every fault that can be planted in a file.

    >>> [fault.change for fault in find("f.py", "y = not x < 2")]
    ['not x < 2 => x < 2', 'x < 2 => x <= 2', 'x < 2 => x >= 2', 'x < 2 => x < 3', 'x < 2 => x < 1']
    """
    tree, seen = ast.parse(source), Counter[str]()
    for route, node in _walk(tree, ()):
        for variant in _variants(node):
            lineage = [_at(tree, route[:depth]) for depth in range(len(route) + 1)]
            depth = max(at for at, each in enumerate(lineage) if isinstance(each, ast.stmt))
            scope = [
                each.name for each in lineage if isinstance(each, ast.FunctionDef | ast.ClassDef)
            ]
            change = _describe(lineage, route, variant)
            key = f"{path} {scope} {_heading(lineage[depth])} {route[depth:]} {change}"
            seen[key] += 1
            name = hashlib.sha256(f"{key} {seen[key]}".encode()).hexdigest()[:8]
            line = getattr(node, "lineno", 0)
            yield Fault(name, path, line, change, route, route[:depth], variant)


def planted(source: str, fault: Fault) -> ast.Module:
    """Return the module with the fault in it."""
    tree = ast.parse(source)
    _put(tree, fault.route, fault.replacement)
    return ast.fix_missing_locations(tree)


def probed(source: str, path: str, faults: Collection[Fault]) -> ast.Module:
    """Return the module with no fault, but reporting each function and fault that it reaches."""
    tree = ast.parse(source)
    marks = [(_at(tree, fault.statement), fault.id) for fault in faults]
    marks += [(node.body[-1], path) for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    for node in list(ast.walk(tree)):
        for name in ("body", "orelse", "finalbody"):
            if isinstance(block := getattr(node, name, None), list):
                for statement, mark in marks:
                    if statement in block:
                        at = block.index(statement) if mark != path else _has_docstring(node)
                        block.insert(at, ast.parse(f"{PROBE}.add({mark!r})").body[0])
    return ast.fix_missing_locations(tree)


def is_confined(source: str, fault: Fault) -> bool:
    """Tell whether a fault at the top of a module can matter only to that module's functions.

    So it is with a default argument, and with a private constant that only they read.
    """
    tree = ast.parse(source)
    statement = _at(tree, fault.statement)
    if not isinstance(statement, ast.Assign) or statement not in tree.body:
        return isinstance(statement, ast.FunctionDef)
    names = set().union(*(_names(target) for target in statement.targets))
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.body = []
    outside = [each for each in tree.body if each is not statement]
    return all(name.startswith("_") for name in names) and not any(
        names & _names(each) for each in outside
    )


def _names(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _has_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None


def _walk(node: ast.AST, route: Route) -> Iterator[tuple[Route, ast.AST]]:
    if _is_inert(node):
        return
    yield route, node
    for name, value in ast.iter_fields(node):
        if name not in _INERT_FIELDS and not isinstance(node, ast.Raise):
            children = enumerate(value) if isinstance(value, list) else [(None, value)]
            for index, child in children:
                if isinstance(child, ast.AST):
                    yield from _walk(child, (*route, (name, index)))


def _is_inert(node: ast.AST) -> bool:
    match node:
        case ast.Assert() | ast.JoinedStr():
            return True
        case ast.FunctionDef(name=name) | ast.AnnAssign(annotation=ast.Name(id=name)):
            return name in _INERT_NAMES
        case ast.If(test=test, orelse=[]):
            named = test.left if isinstance(test, ast.Compare) else test
            first = test.values[0] if isinstance(test, ast.BoolOp) else named
            return (
                ast.unparse(first).removesuffix(" is not None").split(".")[-1].lstrip("_")
                in _INERT_NAMES
            )
        case ast.Call(func=function) | ast.Expr(value=ast.Call(func=function)):
            return ast.unparse(function).split(".")[-1].lstrip("_") in _INERT_NAMES
    return False


def _variants(node: ast.AST) -> Iterator[ast.AST]:
    yield from _other_operators(node)
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(value=float(value)):
            yield ast.Constant(value + 1 if value + 1 != value else 2 * value)
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Call(func=ast.Name(id="reversed"), args=[items]):
            yield items
        case ast.Call(func=ast.Name(id=name) as function) if name in _NAMES:
            yield _with(node, func=_with(function, id=_NAMES[name]))
        case ast.Call(func=ast.Attribute(attr=name) as function) if name in _NAMES:
            yield _with(node, func=_with(function, attr=_NAMES[name]))
        case ast.Tuple(elts=[first, second]) if ast.dump(first) != ast.dump(second):
            yield _with(node, elts=[second, first])
        case ast.Raise() | ast.Break() | ast.Continue() | ast.Expr(value=ast.Call()):
            yield ast.Pass()


def _other_operators(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.Compare):
        for at, old in enumerate(node.ops):
            for new in _OPERATORS[type(old)]:
                yield _with(node, ops=[*node.ops[:at], new(), *node.ops[at + 1 :]])
    elif isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp):
        yield from (_with(node, op=new()) for new in _OPERATORS.get(type(node.op), ()))
        if isinstance(node, ast.BinOp) and isinstance(node.op, _ORDERED):
            yield _with(node, left=node.right, right=node.left)


def _with(node: ast.AST, **fields: object) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _at(node: ast.AST, route: Route) -> ast.AST:
    for name, index in route:
        node = getattr(node, name) if index is None else getattr(node, name)[index]
    return node


def _put(root: ast.AST, route: Route, node: ast.AST) -> None:
    parent, (name, index) = _at(root, route[:-1]), route[-1]
    if index is None:
        setattr(parent, name, node)
    else:
        getattr(parent, name)[index] = node


def _heading(statement: ast.AST) -> str:
    """Return a statement without the blocks inside it, and without quotes, whose choice varies."""
    blocks = [
        name for name in ("body", "orelse", "finalbody", "handlers") if hasattr(statement, name)
    ]
    heading = ast.unparse(_with(statement, **{name: [] for name in blocks}))
    return heading.replace('"', "").replace("'", "")


def _describe(lineage: list[ast.AST], route: Route, variant: ast.AST) -> str:
    """Show the change. A constant says little by itself, so it is shown in what holds it."""
    before, after = lineage[-1], variant
    if isinstance(before, ast.Constant) and not hasattr(lineage[-2], "body"):
        before, (name, index) = lineage[-2], route[-1]
        after = _with(before, **{name: copy.copy(getattr(before, name))})
        _put(after, ((name, index),), variant)
    old, new = (ast.unparse(each).replace('"', "'") for each in (before, after))
    same = next((at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), 0)
    start = max(0, same - 30) if len(old) > 60 else 0
    return f"{old[start : start + 60]} => {new[start : start + 60]}"
