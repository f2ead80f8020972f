"""The model of a sheet as statsmodels and R write it, for the sheet as those programs read it.

Both take a column of numbers for an amount and a column of text for categories. So a factor is
written by its bare name wherever that gives the right model, and is wrapped only where it does not.
"""

import json
import keyword
import re
from collections.abc import Sequence
from typing import NamedTuple

from catalog.answers.findings import Finding
from catalog.arrays.models import Factors
from catalog.formats.vocabulary import BLOCK, RESPONSE, WHOLE_PLOT
from catalog.reports.phrases import Naming

_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_R_WORDS = re.compile(
    "if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA(_[a-z]+_)?"
)


class Formulas(NamedTuple):
    """The `formula`, and the calls that fit it to a data frame `runs`.

    statsmodels has no notation for the random term of whole plots, so its call names them apart.
    """

    formula: str
    statsmodels: str
    r: str


class _Python:
    """patsy's notation. A column hides any function of its name, as C does with factors A, B, C."""

    def __init__(self, columns: Sequence[str]) -> None:
        self._columns = set(columns)

    def name(self, text: str) -> str:
        if _PLAIN_NAME.fullmatch(text) and not keyword.iskeyword(text):
            return text
        return f"locals()[{_quoted(text)}]" if "Q" in self._columns else f"Q({_quoted(text)})"

    def categories(self, column: str) -> str:
        return f'{column}.astype("str")' if "C" in self._columns else f"C({column})"

    def looked_up(self, column: str, values: Sequence[str], amounts: Sequence[str]) -> str:
        pairs = (f"{_quoted(value)}: {own}" for value, own in zip(values, amounts, strict=True))
        return f'{column}.astype("str").map({{{", ".join(pairs)}}})'

    def arithmetic(self, expression: str) -> str:
        return f"({expression}).mul(1)" if "I" in self._columns else f"I({expression})"


class _R:
    def name(self, text: str) -> str:
        if _PLAIN_NAME.fullmatch(text) and not _R_WORDS.fullmatch(text):
            return text
        return "`" + text.replace("\\", "\\\\").replace("`", "\\`") + "`"

    def categories(self, column: str) -> str:
        return f"factor({column})"

    def looked_up(self, column: str, values: Sequence[str], amounts: Sequence[str]) -> str:
        return f"c({', '.join(amounts)})[match({column}, c({', '.join(map(_quoted, values))}))]"

    def arithmetic(self, expression: str) -> str:
        return f"I({expression})"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def formulas(finding: Finding, naming: Naming, responses: Sequence[str] = ()) -> Formulas:
    """The model for the first of the responses."""
    response = responses[0] if responses else RESPONSE
    python, r = (
        _fixed_part(notation, finding, naming, response)
        for notation in (_Python([*naming.names, *responses]), _R())
    )
    if finding.whole_plots is None:
        return Formulas(python, f"ols({python!r}, runs).fit()", f"lm({r}, runs)")
    random = f" + (1 | {WHOLE_PLOT})"
    return Formulas(
        python + random,
        f"mixedlm({python!r}, runs, groups={WHOLE_PLOT!r}).fit()",
        f"lme4::lmer({r}{random}, runs)",
    )


def _fixed_part(notation: _Python | _R, finding: Finding, naming: Naming, response: str) -> str:
    factors = [_factor(notation, finding, naming, f) for f in range(len(naming.names))]

    def written(term: Factors) -> str:
        if len(term) == 2 and term[0] == term[1]:
            return notation.arithmetic(f"{factors[term[0]]}**2")
        return ":".join(factors[f] for f in term)

    terms = list(map(written, finding.model.terms))
    if finding.blocks is not None and finding.blocks.any():
        terms.insert(0, notation.categories(BLOCK))
    return f"{notation.name(response)} ~ {' + '.join(terms)}"


def _factor(notation: _Python | _R, finding: Finding, naming: Naming, factor: int) -> str:
    """An amount that enters a product is centred, so that its own term is its mean effect."""
    model, values = finding.model, naming.values[factor]
    column = notation.name(naming.names[factor])
    is_numeric = all(_NUMBER.fullmatch(value) for value in values)
    between = sorted({run[factor] for run in finding.layout.centre_runs if run[factor] % 1})
    is_amount = factor in model.polynomial or (len(values) == 2 and (is_numeric or bool(between)))
    if not is_amount:
        return notation.categories(column) if is_numeric else column
    if not is_numeric:
        coded = model.linear_contrast(factor).tolist()
        coded += [(coded[int(level)] + coded[int(level) + 1]) / 2 for level in between]
        texts = [*values, *(naming.value(factor, level) for level in between)]
        return notation.looked_up(
            column, texts, [f"{own / coded[len(values) - 1]:.6g}" for own in coded]
        )
    if not model.partners[factor] and factor not in model.squared:
        return column
    middle = sum(map(float, values)) / len(values)
    if abs(middle) < 1e-12 * abs(float(values[0])):
        return column
    return notation.arithmetic(f"{column} {'-' if middle > 0 else '+'} {abs(middle):.12g}")
