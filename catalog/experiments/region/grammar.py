"""The grammar of rules. It is that of PICT's constraints: NOT binds first, then AND, then OR."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from catalog.experiments.region.tokens import OPERANDS, Flaw, Token

MAX_NESTING = 30

_GRAMMAR = """
start: statement (END+ statement)* END*
?statement: either | conditional | implication
conditional: IF either THEN branch (ELSE branch)?
implication: either IMPLIES either
?branch: either | conditional
?either: both (OR both)*
?both: clause ((AND | COMMA) clause)*
?clause: comparison | membership | negation | group
negation: NOT clause
group: OPEN either CLOSE
comparison: OPERAND (RELATION OPERAND)+
membership: OPERAND (IN | NOT_IN | RELATION) OPEN_SET OPERAND (COMMA OPERAND)* COMMA? CLOSE_SET
%declare IF THEN ELSE IMPLIES OR AND NOT OPEN CLOSE RELATION IN NOT_IN
%declare OPEN_SET CLOSE_SET COMMA END OPERAND
"""
_NESTING = ("conditional", "negation", "group")
# The first of these that the parser could take is what a message asks for.
_WANTED = {
    "OPEN_SET": "values in braces, as in IN {1, 2}",
    "IN": "a comparison, such as =, <>, >= or IN {1, 2}",
    "CLOSE_SET": "a comma or }",
    "THEN": "THEN, AND or OR",
    "CLOSE": "AND, OR or )",
    "AND": "AND, OR or the end of the rule",
}
_INSTEAD = {
    "LIKE": "list the values, as in IN {a, b}",
    "BETWEEN": "write a range as in 10 <= A <= 20",
    "<=>": "write IF, THEN and ELSE",
    "<->": "write IF, THEN and ELSE",
    "IFF": "write IF, THEN and ELSE",
}
ARITHMETIC = "arithmetic is not supported: compare one factor with a value, or with another factor"


class Node(NamedTuple):
    """A part of a rule. `kind` is a name in the grammar."""

    kind: str
    parts: list["Node"]
    tokens: list[Token]  # its own, without those of its parts


def statements(tokens: Sequence[Token], length: int) -> list[Node]:
    """The statements that the tokens of a text of this length make. Raises a Flaw."""
    # Put off, as most requests have no rule.
    from lark import UnexpectedToken

    _refuse_the_unsupported(tokens)
    try:
        tree = _parser_after(tokens).feed_eof()
    except UnexpectedToken as error:
        place = len(tokens) if error.token.type == "$END" else int(error.token)
        start = tokens[place].start if place < len(tokens) else length
        raise Flaw(start, _problem(tokens, place)) from None
    return _node(tree, tokens, 0).parts


def _parser_after(tokens: Sequence[Token]) -> Any:
    """A parser that has read these tokens. Its tree has each token's place in their list."""
    # Put off, as most requests have no rule.
    from lark import Token as Terminal

    parser = _parser().parse_interactive("")
    for place, token in enumerate(tokens):
        parser.feed_token(Terminal("OPERAND" if token.kind in OPERANDS else token.kind, str(place)))
    return parser


@cache
def _parser() -> Any:
    # Put off, as most requests have no rule.
    from lark import Lark

    return Lark(_GRAMMAR, parser="lalr", lexer="basic", maybe_placeholders=False)


def _refuse_the_unsupported(tokens: Sequence[Token]) -> None:
    if tokens and tokens[0].kind == "OPEN_SET":
        raise Flaw(
            tokens[0].start,
            "sub-models are not supported: take it out, and give a --strength for all the factors",
        )
    for token in tokens:
        if token.kind == "UNSUPPORTED":
            word = token.text.upper() if len(token.text) < len("IsNegative") else token.text
            instead = _INSTEAD.get(word, "a rule has comparisons, IN, AND, OR, NOT, IF, THEN, ELSE")
            raise Flaw(token.start, f"{word} is not supported: {instead}")


def _problem(tokens: Sequence[Token], place: int) -> str:
    """What should have stood in the place of this token."""
    is_bare = place < len(tokens) and tokens[place].kind == "BARE"
    if is_bare and re.match(r"[-+*/^×]", tokens[place].text):
        return ARITHMETIC
    accepted = _parser_after(tokens[:place]).accepts()
    if "OPERAND" in accepted:
        return "expected a factor's name" if "NOT" in accepted else "expected a value"
    if "IN" in accepted and place > 2 and tokens[place - 2].kind in ("OR", "COMMA"):
        word = tokens[place - 1].text
        return f"expected a comparison after {word!r}; for several values, write IN {{a, b}}"
    wanted = next((words for kind, words in _WANTED.items() if kind in accepted), _WANTED["AND"])
    return f"expected {wanted}"


def _node(tree: Any, tokens: Sequence[Token], depth: int) -> Node:
    own = [tokens[int(child)] for child in tree.children if isinstance(child, str)]
    if tree.data in _NESTING:
        depth += 1
    if depth > MAX_NESTING:
        raise Flaw(own[0].start, f"brackets, NOT and IF may be nested {MAX_NESTING} deep at most")
    parts = [_node(child, tokens, depth) for child in tree.children if not isinstance(child, str)]
    return Node(str(tree.data), parts, own)
