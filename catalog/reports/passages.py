"""Text for a person, in passages that a terminal and a notebook each lay out in their own way."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from typing import NamedTuple

_WIDTH = 96
_UNBROKEN_TIMES = "\u00a0×\u00a0"
# In Python a table is cut, as pandas cuts its own. The command line prints all of it.
_ROWS_IN_PYTHON = 60


class Paragraph(NamedTuple):
    text: str


class Items(NamedTuple):
    """A list under a heading. A terminal puts a single item on the heading's line."""

    heading: str
    items: Sequence[str]


class Table(NamedTuple):
    """The first row is the header. With `is_list`, a terminal shows each other row as `name: value`."""

    rows: Sequence[Sequence[object]]
    is_list: bool = False


class Pictures(NamedTuple):
    """`draw` gives HTML. A terminal skips this passage, and so never pays for the drawing."""

    draw: Callable[[], str]


# Plain text is a line that stays as it is.
Passage = str | Paragraph | Items | Table | Pictures


def printable(text: str) -> str:
    """Users' text may hold control characters, which a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def lines(passages: Iterable[Passage]) -> Iterator[str]:
    """The passages as lines for a terminal."""
    for passage in passages:
        if isinstance(passage, Paragraph):
            # A command to copy stays on a line of its own, unbroken.
            words, colon, command = passage.text.partition(": oacat ")
            yield _filled(words + colon[:1])
            if command:
                yield f"  oacat {command}"
        elif isinstance(passage, Items) and passage.items[1:]:
            yield passage.heading
            yield from (_filled(f"- {item}", "  ") for item in passage.items)
        elif isinstance(passage, Items):
            yield _filled(" ".join([passage.heading, *passage.items]))
        elif isinstance(passage, Table) and passage.is_list:
            yield from (f"  {name}: {value}" for name, value in passage.rows[1:])
        elif isinstance(passage, Table):
            texts = [list(map(str, row)) for row in passage.rows]
            widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
            yield from ("  ".join(map(str.rjust, row, widths)).rstrip() for row in texts)
        elif isinstance(passage, str):
            yield passage


def _filled(text: str, indent: str = "") -> str:
    """The text in lines, none of which ends inside an interaction such as A × B."""
    joined = text.replace(" × ", _UNBROKEN_TIMES)
    filled = textwrap.fill(
        joined, _WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
    return filled.replace(_UNBROKEN_TIMES, " × ")


def _cut(passages: Iterable[Passage]) -> Iterator[Passage]:
    """The same passages, with only the first rows of each long table."""
    for passage in passages:
        if isinstance(passage, Table) and (more := len(passage.rows) - 1 - _ROWS_IN_PYTHON) > 0:
            yield from (
                passage._replace(rows=passage.rows[: _ROWS_IN_PYTHON + 1]),
                f"and {more:,} more rows",
            )
        else:
            yield passage


def html(passages: Iterable[Passage]) -> Iterator[str]:
    """The passages as pieces of HTML, with all text escaped."""
    for is_line, alike in groupby(passages, lambda passage: isinstance(passage, str)):
        if is_line:
            if text := escape("\n".join(map(str, alike)).strip("\n")):
                yield f'<p style="white-space: pre-wrap">{text}</p>'
            continue
        for passage in alike:
            if isinstance(passage, Table):
                header, *rows = passage.rows
                body = "".join(_html_row("td", row) for row in rows)
                yield f"<table><thead>{_html_row('th', header)}</thead><tbody>{body}</tbody></table>"
            elif isinstance(passage, Paragraph):
                yield f"<p>{escape(passage.text)}</p>"
            elif isinstance(passage, Items):
                items = "".join(f"<li>{escape(item)}</li>" for item in passage.items)
                yield f"<p>{escape(passage.heading)}</p><ul>{items}</ul>"
            elif isinstance(passage, Pictures):
                yield passage.draw()


def _html_row(tag: str, cells: Sequence[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"


class Presented:
    """A result that prints as the command shows it, and as tables in a notebook."""

    def _passages(self) -> Iterable[Passage]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return printable("\n".join(lines(_cut(self._passages()))).strip("\n"))

    def _repr_html_(self) -> str:
        # The classes keep MathJax away from dollar signs in users' text.
        content = "".join(html(_cut(self._passages())))
        return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'
