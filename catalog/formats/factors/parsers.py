"""JSON, YAML, and Python's or R's literals, as nested dicts and lists of text.

Each is read by its own parser, and nothing is ever run. Numbers and words stay as they were typed:
0.10 keeps its zero, and YAML's `on` and `no` are no truth values.
"""

import ast
import json
import re
import warnings
from collections.abc import Iterable
from typing import Any

from catalog.formats.factors.lists import HOLDERS
from catalog.runtime.errors import BadInput

Tree = str | list["Tree"] | dict[str, "Tree"]

MAX_DOCUMENT_LENGTH = 500_000
MAX_DEPTH = 20
# Aliases repeat what they stand for, so a short YAML file can have very many values.
MAX_VALUES = 200_000

_MAPPINGS = r"dict|OrderedDict|list|expand[._]grid|data\.frame|crossing|tibble"
_ASSIGNED = r"(?:[\w.]+\s*(?:=|<-)\s*)?"
_COMMENTS = r"(?:\s*(?:#|//|import |from |library\().*\n){0,200}\s*"
_JSON = re.compile(rf"""{_COMMENTS}(?=\{{(?![^:\n]*\}})|\[\s*[\[{{])""")
_SCRIPT = re.compile(rf"""{_COMMENTS}{_ASSIGNED}(?:\{{\s*["'#]|\[\s*[{{(\[]|(?:{_MAPPINGS})\()""")
_YAML = re.compile(r"(?m)^[^#\n]{1,200}:[ \t]*(?:[\[{&*!]|(?:#.*)?\n\s*(?:[ \t#]|- ))|^- ")
# What editors allow in JSON: comments, and a comma after the last item.
_JSON_EXTRA = re.compile(r'(?P<text>"(?:[^"\\\n]|\\.)*+"?)|//.*|,(?=\s*+[]}])')
# In R, a name may have dots or be quoted, and a whole number may end in L.
_R_TOKEN = re.compile(
    r"""(?P<name>`[^`\n]*`|"[^"\n]*"|'[^'\n]*'|\b[^\W\d][\w.]{0,200})\s*(?:=(?!=)|<-)"""
    r"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*|\b(?P<whole>[0-9]+)L\b"""
)


class NotParsed(BadInput):
    """The text looks like a document, and its syntax is wrong."""


def parsed(text: str) -> Tree | None:
    """The content of a document; None if the text does not look like one."""
    text = re.sub(r"(?m)^```.*", "", text)
    top = text[:MAX_DOCUMENT_LENGTH]
    opening, is_script = _JSON.match(top), _SCRIPT.match(top)
    if not (opening or is_script or _YAML.search(top)):
        return None
    if len(text) > MAX_DOCUMENT_LENGTH:
        raise BadInput(
            f"it has more than {MAX_DOCUMENT_LENGTH:,} characters, the limit for factors"
        )
    if not opening:
        return _script(text) if is_script else _yaml(text)
    try:
        bare = _JSON_EXTRA.sub(lambda found: found["text"] or "", text[opening.end() :])
        return _json("\n" * opening[0].count("\n") + bare)
    except NotParsed as error:
        # Python's dicts and YAML's flow style begin as JSON does.
        try:
            return _script(text) if is_script else _yaml(text)
        except NotParsed:
            raise error from None


def _mapping(pairs: Iterable[tuple[Tree, Tree]]) -> dict[str, Tree]:
    mapping: dict[str, Tree] = {}
    for key, value in pairs:
        if not isinstance(key, str):
            raise BadInput("a list or a mapping stands where a name should")
        if key in mapping:
            raise BadInput(f"the name {key!r} is given twice")
        mapping[key] = value
    return mapping


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise BadInput(f"it is nested more than {MAX_DEPTH} deep, the limit")


def _json(text: str) -> Tree:
    def as_text(value: Any, depth: int) -> Tree:
        _check_depth(depth)
        if isinstance(value, dict):
            return {key: as_text(own, depth + 1) for key, own in value.items()}
        if isinstance(value, list):
            return [as_text(own, depth + 1) for own in value]
        return value if isinstance(value, str) else json.dumps(value)

    try:
        content = json.loads(text, object_pairs_hook=_mapping, parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        raise NotParsed(f"line {error.lineno}: it is not valid JSON: {error.msg}") from None
    except RecursionError:
        _check_depth(MAX_DEPTH + 1)
    return as_text(content, 0)


def _yaml(text: str) -> Tree:
    # Put off for start-up time.
    import yaml

    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    values = 0

    def as_text(node: Any, depth: int) -> Tree:
        nonlocal values
        values += 1
        _check_depth(depth)
        if values > MAX_VALUES:
            raise BadInput(f"with its aliases it has more than {MAX_VALUES:,} values, the limit")
        if node.tag.startswith("tag:yaml.org,2002:python"):
            raise BadInput(f"line {node.start_mark.line + 1}: Python objects are not read")
        if isinstance(node, yaml.ScalarNode):
            return str(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [as_text(own, depth + 1) for own in node.value]
        own = _mapping((as_text(k, depth + 1), as_text(v, depth + 1)) for k, v in node.value)
        merged = own.pop("<<", [])
        for base in merged if isinstance(merged, list) else [merged]:
            own = (base if isinstance(base, dict) else {}) | own
        return own

    try:
        # Composing recurses, so the depth is checked first, on the flat stream of events.
        depth = 0
        for event in yaml.parse(text, loader):
            if isinstance(event, yaml.CollectionStartEvent | yaml.CollectionEndEvent):
                depth += 1 if isinstance(event, yaml.CollectionStartEvent) else -1
                _check_depth(depth)
        documents = [as_text(node, 0) for node in yaml.compose_all(text, loader)]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or "it has a character that YAML forbids"
        raise NotParsed(f"{where}it is not valid YAML: {problem}") from None
    documents = list(filter(None, documents))
    if len(documents) > 1:
        raise BadInput(f"it holds {len(documents)} YAML documents: keep the one with the factors")
    return documents[0] if documents else ""


def _script(text: str) -> Tree:
    """The lists in a script. Python's parser also reads R's, once the names are made Python's."""
    names: dict[str, str] = {}

    def translated(token: re.Match[str]) -> str:
        if not token["name"]:
            return token["whole"] or token[0]
        stand_in = f"_{len(names)}"
        names[stand_in] = token["name"].strip("`\"'")
        return f"{stand_in}="

    source = _R_TOKEN.sub(translated, re.sub(r"(?m)^\s*(//|library\().*", "", text)).lstrip(" ")
    lines = [line.encode() for line in source.split("\n")]

    def as_text(node: ast.expr | None, depth: int) -> Tree:
        _check_depth(depth)
        called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
        match node:
            case ast.Constant(value=str(value)):
                return value
            case ast.Constant() | ast.Name() | ast.UnaryOp(operand=ast.Constant()):
                return lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode()
            case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
                return [as_text(item, depth + 1) for item in items]
            case ast.Dict(keys=keys, values=items) if None not in keys:
                pairs = zip(keys, items, strict=True)
                return _mapping((as_text(k, depth + 1), as_text(v, depth + 1)) for k, v in pairs)
            case ast.Call(args=items, keywords=[]) if called in ("c", "list"):
                return [as_text(item, depth + 1) for item in items]
            case ast.Call(args=[held], keywords=[]) if re.fullmatch(HOLDERS, called):
                return as_text(held, depth + 1)
            case ast.Call(args=[], keywords=named) if re.fullmatch(_MAPPINGS, called):
                return _mapping(
                    (names.get(own.arg or "", ""), as_text(own.value, depth + 1)) for own in named
                )
        line = node.lineno if node else 1
        raise BadInput(f"line {line}: code is not run, so list the values that it would compute")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            statements = ast.parse(source).body
        pairs: list[tuple[Tree, Tree]] = []
        for statement in statements:
            match statement:
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    pairs.append((names.get(name, name), as_text(value, 0)))
                case ast.Expr(value=value):
                    pairs.append(("factors", as_text(value, 0)))
                case ast.Import() | ast.ImportFrom():
                    pass
                case _:
                    raise BadInput(f"line {statement.lineno}: code is not run; only lists are read")
    except SyntaxError as error:
        raise NotParsed(f"line {error.lineno}: it is not valid Python or R: {error.msg}") from None
    except (RecursionError, MemoryError):
        _check_depth(MAX_DEPTH + 1)
    return _mapping(pairs)
