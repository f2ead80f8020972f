"""The few shapes that the pictures are made of. All text is escaped here.

The pictures have one hue. Whatever a shade says, a size, a shape or a label says too.
"""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from catalog.reports.passages import printable

INK, QUIET, RULE, WASH, BLUE = "#1c2530", "#56626f", "#c5cdd6", "#f0f3f6", "#17568c"
FONT_SIZE = 12
# The mean width of a letter, as a share of the font size. It is generous, since fonts vary.
_LETTER_WIDTH = 0.6
# On a narrow screen a picture shrinks to this share of its width, and then scrolls.
_LEAST_SCALE = 0.75


class Drawing(NamedTuple):
    """A picture, with the caption that says how to read it and what it shows."""

    title: str
    caption: str
    width: float
    height: float
    shapes: list[str]

    def svg(self, style: str | None = None) -> str:
        frame = element("rect", width="100%", height="100%", fill="#fff")
        return element(
            "svg",
            "\n".join(["", frame, *self.shapes, ""]),
            viewBox=f"0 0 {self.width:.0f} {self.height:.0f}",
            width=round(self.width),
            role="img",
            aria_label=self.title,
            font_family="system-ui, sans-serif",
            font_size=FONT_SIZE,
            fill=INK,
            style=style,
        )

    def figure(self) -> str:
        """The picture and its caption as HTML."""
        least = round(_LEAST_SCALE * self.width)
        picture = self.svg(f"max-width: 100%; min-width: {least}px; height: auto")
        scroller = element(
            "div",
            picture,
            style="overflow-x: auto",
            tabindex=0,
            role="region",
            aria_label=self.title,
        )
        words = element("strong", escape(f"{self.title}.")) + " " + _escaped(self.caption)
        caption = element("figcaption", words, style="max-width: 46em")
        return element("figure", scroller + caption, style="margin: 1em 0")


def element(tag: str, content: str = "", **attributes: object) -> str:
    """An element around `content`, which is markup. In an attribute's name, _ stands for -.

    >>> element("rect", x=1 / 3, stroke_width=2, fill=None)
    '<rect x="0.3" stroke-width="2"></rect>'
    """
    written = "".join(
        f' {name.replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{content}</{tag}>"


def _value(value: object) -> str:
    return f"{round(value, 1):g}" if isinstance(value, float) else _escaped(str(value))


def _escaped(words: str) -> str:
    return escape(printable(words))


def text(words: str, x: float, y: float, anchor: str | None = None, **attributes: object) -> str:
    return element("text", _escaped(words), x=x, y=y, text_anchor=anchor, **attributes)


def upright_text(words: str, x: float, y: float, anchor: str | None = None, **more: object) -> str:
    """Text that is read from the bottom up."""
    return text(words, x, y, anchor, transform=f"rotate(-90 {x:.1f} {y:.1f})", **more)


def hint(words: str) -> str:
    """A tooltip, to be given to a shape as its content."""
    return element("title", _escaped(words))


def line(points: Iterable[tuple[float, float]], stroke: str = RULE, **attributes: object) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return element("polyline", "", points=path, fill="none", stroke=stroke, **attributes)


def text_width(words: str, size: float = FONT_SIZE) -> float:
    """About how wide this text will be. The scripts of East Asia have square letters."""
    return size * sum(1 if letter >= "\u2e80" else _LETTER_WIDTH for letter in words)
