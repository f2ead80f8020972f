"""The model of a sheet as statsmodels and R write it, for the sheet as those programs read it.

Both take a column of numbers for an amount and a column of text for categories. So a factor is
written by its bare name wherever that gives the right model, and is wrapped only where it does not.
"""

import json
import keyword
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.arrays.models import Factors
from catalog.arrays.types import Floats
from catalog.formats.vocabulary import BLOCK, RESPONSE, WHOLE_PLOT
from catalog.reports.phrases import Naming

_DIGITS = 10
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# With three decimals, a comma may mark thousands.
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*|,(?![0-9]{3}$)[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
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
    """patsy's notation, which statsmodels uses.

    A column named C, I or Q hides patsy's function of that name, so each has another spelling too.
    """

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

    def power(self, amount: str, centre: float, degree: int) -> str:
        if "I" not in self._columns:
            return _as_is(amount, centre, degree)
        centred = f"{amount}.sub({centre:.{_DIGITS}g})" if centre else amount
        return centred if degree == 1 else f"{centred}.pow({degree})"


class _R:
    def name(self, text: str) -> str:
        if _PLAIN_NAME.fullmatch(text) and not _R_WORDS.fullmatch(text):
            return text
        return "`" + text.replace("\\", "\\\\").replace("`", "\\`") + "`"

    def categories(self, column: str) -> str:
        return f"factor({column})"

    def looked_up(self, column: str, values: Sequence[str], amounts: Sequence[str]) -> str:
        return f"c({', '.join(amounts)})[match({column}, c({', '.join(map(_quoted, values))}))]"

    def power(self, amount: str, centre: float, degree: int) -> str:
        return _as_is(amount, centre, degree)


def _as_is(amount: str, centre: float, degree: int) -> str:
    """A power of an amount less its centre, in I(), which keeps a formula from reading the signs."""
    if not centre:
        return amount if degree == 1 else f"I({amount}**{degree})"
    centred = f"{amount} {'-' if centre > 0 else '+'} {abs(centre):.{_DIGITS}g}"
    return f"I({centred})" if degree == 1 else f"I(({centred})**{degree})"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def formulas(finding: Finding, naming: Naming, responses: Sequence[str] = ()) -> Formulas:
    """The formula of a finding's model, and the calls that fit it, for the first of the responses."""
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
    model = finding.model

    def written(term: Factors) -> str:
        if term[1:] == term[:1]:
            return _square(notation, finding, naming, term[0])
        return ":".join(_factor(notation, finding, naming, factor) for factor in term)

    terms = list(map(written, model.terms))
    if finding.blocks is not None and finding.blocks.any():
        terms.insert(0, notation.categories(BLOCK))
    return f"{notation.name(response)} ~ {' + '.join(terms)}"


def _factor(notation: _Python | _R, finding: Finding, naming: Naming, factor: int) -> str:
    """The term of one factor's main effect. An amount that enters a product is centred, so that
    this term is its mean effect.
    """
    model, values = finding.model, naming.values[factor]
    column, is_numeric = notation.name(naming.names[factor]), _numbers(values) is not None
    has_centre = any(run[factor] % 1 for run in finding.layout.centre_runs)
    if factor not in model.polynomial and not (len(values) == 2 and (is_numeric or has_centre)):
        return notation.categories(column) if is_numeric else column
    amount, numbers = _amount(notation, finding, naming, factor)
    centre = _cleaned(numbers.mean(), numbers) if model.partners[factor] else 0
    return notation.power(amount, centre, 1)


def _square(notation: _Python | _R, finding: Finding, naming: Naming, factor: int) -> str:
    """The term of one factor's square. It is centred so as to be orthogonal to the linear term over
    the factor's levels.
    """
    amount, numbers = _amount(notation, finding, naming, factor)
    deviations = numbers - numbers.mean()
    vertex = numbers.mean() + np.mean(deviations**3) / np.mean(deviations**2) / 2
    return notation.power(amount, _cleaned(vertex, numbers), 2)


def _amount(
    notation: _Python | _R, finding: Finding, naming: Naming, factor: int
) -> tuple[str, Floats]:
    """A factor's column as numbers, and those of its levels. Text such as "150 °C" is looked up."""
    values, column = naming.values[factor], notation.name(naming.names[factor])
    if (numbers := _numbers(values)) is not None:
        return column, numbers
    numbers = finding.model.linear_contrast(factor)
    numbers = numbers / np.abs(numbers).max()
    levels = sorted({*range(len(values)), *(run[factor] for run in finding.layout.centre_runs)})
    texts = [naming.value(factor, level) for level in levels]
    amounts = np.interp(levels, range(len(values)), numbers).round(_DIGITS) + 0.0
    return notation.looked_up(column, texts, [f"{own:.{_DIGITS}g}" for own in amounts]), numbers


def _numbers(values: Sequence[str]) -> Floats | None:
    if not all(map(_NUMBER.fullmatch, values)):
        return None
    return np.array([float(value.replace(",", ".")) for value in values])


def _cleaned(centre: float, numbers: Floats) -> float:
    """A centre that differs from 0 only by rounding error is 0."""
    return 0 if abs(centre) < 10.0**-_DIGITS * np.ptp(numbers) else float(centre)
