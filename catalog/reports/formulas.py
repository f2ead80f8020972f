"""The model of a sheet as statsmodels and R write it, for the sheet as those programs read it.

Both take a column of numbers for an amount and a column of text for categories. So a factor is
written by its bare name wherever that gives the right model, and is wrapped only where it does not.
"""

import json
import keyword
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.arrays.models import Factors
from catalog.arrays.types import Floats
from catalog.formats.runs.named_array import GroupColumns
from catalog.formats.scales import scale_of
from catalog.formats.values import amounts, guarded, number
from catalog.formats.vocabulary import BLOCK, RESPONSE, WHOLE_PLOT
from catalog.reports.phrases import Naming

_DIGITS = 10
# Two scales with this correlation differ only by rounding, as 0, 0.33, 0.67, 1 does from thirds.
_ALIKE = 0.9999
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*|,[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
# Levels that pandas reads as missing values, unless it is told not to. R does so with the first.
_READ_AS_MISSING = ("NA", "N/A", "n/a", "#N/A", "None", "NULL", "null", "NaN", "nan", "<NA>")
_R_WORDS = re.compile(
    "if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA(_[a-z]+_)?"
)


class Formulas(NamedTuple):
    """The `formula`, and the calls that fit it to a data frame `runs`.

    statsmodels has no notation for the random term of whole plots, so its call names them apart.
    The calls first turn amounts that are text into numbers, which `formula` does in each term.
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

    def recoded(self, column: str, numbers: Sequence[str], amounts: Sequence[str]) -> str:
        pairs = (f"{number}: {own}" for number, own in zip(numbers, amounts, strict=True))
        return f"{column}.map({{{', '.join(pairs)}}})"

    def is_among(self, column: str, values: Sequence[str]) -> str:
        return f"{column}.isin([{', '.join(values)}])"

    def unguarded(self, column: str) -> str:
        return f"{column}.str.lstrip(chr(39))"

    def without_unit(self, column: str, before: str, after: str) -> str:
        return f'{column}.str[{len(before) or ""}:{-len(after) or ""}].astype("float")'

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

    def recoded(self, column: str, numbers: Sequence[str], amounts: Sequence[str]) -> str:
        return f"c({', '.join(amounts)})[match({column}, c({', '.join(numbers)}))]"

    def is_among(self, column: str, values: Sequence[str]) -> str:
        return f"I({column} %in% c({', '.join(values)}))"

    def unguarded(self, column: str) -> str:
        return f"""sub("^'", "", {column})"""

    def without_unit(self, column: str, before: str, after: str) -> str:
        for affix in filter(None, (before, after)):
            column = f'sub({_quoted(affix)}, "", {column}, fixed = TRUE)'
        return f"as.numeric({column})"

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


def formulas(
    finding: Finding, naming: Naming, responses: Sequence[str], groups: GroupColumns
) -> Formulas:
    """The model for the first of the responses. `groups` are a user's own names for those columns."""
    block, plot = groups.block or BLOCK, groups.whole_plot or WHOLE_PLOT
    response = responses[0] if responses else RESPONSE
    python, r = _Python([*naming.names, *responses]), _R()
    formula = _Writer(python, finding, naming, converts_first=False).fixed_part(response, block)
    in_python, in_r = (_Writer(own, finding, naming, converts_first=True) for own in (python, r))
    fixed, fixed_in_r = in_python.fixed_part(response, block), in_r.fixed_part(response, block)
    runs = runs_in_r = "runs"
    if converted := sorted(in_python.converted):
        names = {factor: _quoted(naming.names[factor]) for factor in converted}
        columns = (f"{own}: {in_python.as_numbers(f, f'runs[{own}]')}" for f, own in names.items())
        runs = f"runs.assign(**{{{', '.join(columns)}}})"
        names = {factor: r.name(naming.names[factor]) for factor in converted}
        columns = (f"{own} <- {in_r.as_numbers(f, own)}" for f, own in names.items())
        runs_in_r = f"within(runs, {{{'; '.join(columns)}}})"
    if finding.whole_plots is None:
        return Formulas(formula, f"ols({fixed!r}, {runs}).fit()", f"lm({fixed_in_r}, {runs_in_r})")
    random = f" + (1 | {r.name(plot)})"
    return Formulas(
        formula + random,
        f"mixedlm({fixed!r}, {runs}, groups={plot!r}).fit()",
        f"lme4::lmer({fixed_in_r}{random}, {runs_in_r})",
    )


def notes_on_reading(naming: Naming, responses: Sequence[str]) -> Iterator[str]:
    """How to read the sheet into a data frame, where the usual way would spoil the formulas."""
    if not all(map(_PLAIN_NAME.fullmatch, [*naming.names, *responses[:1]])):
        yield "In R, read the sheet with check.names = FALSE, which keeps the columns' names."
    if marked := [name for name in (*naming.names, *responses[:1]) if guarded(name) != name]:
        yield f"In a CSV sheet, {marked[0]} has an apostrophe before it, so that no spreadsheet runs it."
        yield """Take that off with runs.columns = runs.columns.str.lstrip("'") in pandas,"""
        yield """or names(runs) <- sub("^'", "", names(runs)) in R."""
    numeric = [values for values in naming.values if _numbers(values) is not None]
    if any("," in value for values in numeric for value in values):
        yield 'As CSV, the sheet has decimal commas: read it with decimal="," in pandas, or dec="," in R,'
        yield 'and with sep=";" if it has semicolons. Otherwise its numbers are taken for categories.'
    marks = [value for values in naming.values for value in values if value in _READ_AS_MISSING]
    if marks:
        yield f'{marks[0]} is a level: read the sheet with keep_default_na=False, na_values=[""] in pandas,'
        yield 'or na.strings="" in R. Otherwise its runs may be left out of the fit.'


class _Writer:
    """Writes a finding's model in one notation.

    With `converts_first`, an amount that is text stands by its bare name, and is noted in `converted`.
    """

    def __init__(
        self, notation: _Python | _R, finding: Finding, naming: Naming, converts_first: bool
    ) -> None:
        self._notation, self._finding, self._naming = notation, finding, naming
        self._converts_first = converts_first
        self.converted: set[int] = set()

    def fixed_part(self, response: str, block: str) -> str:
        notation, blocks = self._notation, self._finding.blocks
        model = self._finding.model
        # A term that the rules leave out whole would only make the fit singular.
        gone = {own.term for own in model.left_out if own.freedom == model.freedom(own.term)}
        terms = [self._term(term) for term in model.terms if term not in gone]
        if blocks is not None and blocks.any():
            terms.insert(0, notation.categories(notation.name(block)))
        return f"{notation.name(response)} ~ {' + '.join(terms)}"

    def as_numbers(self, factor: int, column: str) -> str:
        """A column as the numbers of the model. "150 °C" loses its unit, and others are looked up."""
        values = self._naming.values[factor]
        centres = (run[factor] for run in self._finding.layout.centre_runs)
        levels = sorted({*range(len(values)), *centres})
        texts = [self._naming.value(factor, level) for level in levels]
        if any(guarded(text) != text for text in texts):
            column = self._notation.unguarded(column)  # as a CSV sheet has it
        scale = None if self._is_ranked(factor) else scale_of(texts)
        if scale and not re.search("[,−]", "".join(texts)):
            return self._notation.without_unit(column, scale.before, scale.after)
        placed = np.interp(levels, range(len(values)), self._amounts(factor)).round(_DIGITS) + 0.0
        coded = [f"{own:.{_DIGITS}g}" for own in placed]
        if (numbers := _numbers(texts)) is not None:
            return self._notation.recoded(column, [repr(own) for own in numbers.tolist()], coded)
        return self._notation.looked_up(column, texts, coded)

    def _is_ranked(self, factor: int) -> bool:
        """Whether the model spaces a factor's levels equally, though its values are not, as 1, 10
        and 100. The verdict holds on that scale alone.
        """
        model, scale = self._finding.model, scale_of(self._naming.values[factor])
        if factor not in model.polynomial or scale is None or len(scale.numbers) < 3:
            return False
        numbers, placed = np.array(scale.numbers, dtype=float), model.linear_contrast(factor)
        is_even = np.allclose(np.diff(placed, 2), 0)
        return bool(is_even and abs(np.corrcoef(numbers, placed)[0, 1]) < _ALIKE)

    def _term(self, term: Factors) -> str:
        if term[1:] == term[:1]:
            return self._square(term[0])
        if levels := self._levels_with_own_effect(term):
            return " + ".join(self._indicator(term[0], level) for level in levels)
        return ":".join(map(self._factor, term))

    def _levels_with_own_effect(self, term: Factors) -> list[int]:
        """For a nested factor, the levels whose effects the terms that it is tied to leave open.
        With an effect for each of its levels, the fit would be singular. Empty for other terms.
        """
        model, rows = self._finding.model, self._finding.array.rows
        part = next((own for own in model.left_out if own.term == term), None)
        if not part or term[1:] or term[0] in model.polynomial or model.partners[term[0]]:
            return []
        tied = [own[0] for own in part.tied if len(own) == 1]
        columns = [np.ones(len(rows))]
        columns += [rows[:, f] == level for f in tied for level in range(model.levels[f])]
        kept, rank = list[int](), np.linalg.matrix_rank(np.array(columns))
        # The last levels come first, so that the first is the one that they are compared with.
        for level in reversed(range(model.levels[term[0]])):
            columns.append(rows[:, term[0]] == level)
            if np.linalg.matrix_rank(np.array(columns)) > rank + len(kept):
                kept.append(level)
        return kept[::-1] if len(kept) == model.freedom(term) - part.freedom else []

    def _indicator(self, factor: int, level: int) -> str:
        """Whether a run has this level. Beside N/A, a number may be read as a number or as text."""
        text = self._naming.values[factor][level]
        spellings = [_quoted(own) for own in dict.fromkeys([text, guarded(text)])]
        if _NUMBER.fullmatch(text):
            spellings.append(repr(float(text.replace(",", "."))))
        if _numbers(self._naming.values[factor]) is not None:
            spellings = spellings[-1:]
        return self._notation.is_among(self._notation.name(self._naming.names[factor]), spellings)

    def _factor(self, factor: int) -> str:
        """An amount that enters a product is centred, so that its own term is its mean effect."""
        model, values = self._finding.model, self._naming.values[factor]
        is_numeric = _numbers(values) is not None
        has_centre = any(run[factor] % 1 for run in self._finding.layout.centre_runs)
        if factor not in model.polynomial and not (len(values) == 2 and (is_numeric or has_centre)):
            column = self._notation.name(self._naming.names[factor])
            return self._notation.categories(column) if is_numeric else column
        numbers = self._amounts(factor)
        centre = _cleaned(numbers.mean(), numbers) if model.partners[factor] else 0
        return self._notation.power(self._amount(factor), centre, 1)

    def _square(self, factor: int) -> str:
        """It is centred where that leaves the linear term as it is in orthogonal polynomials."""
        numbers = self._amounts(factor)
        deviations = numbers - numbers.mean()
        vertex = numbers.mean() + np.mean(deviations**3) / np.mean(deviations**2) / 2
        return self._notation.power(self._amount(factor), _cleaned(vertex, numbers), 2)

    def _amount(self, factor: int) -> str:
        """What stands for a factor's column where it must be numbers."""
        column = self._notation.name(self._naming.names[factor])
        if _numbers(self._naming.values[factor]) is not None and not self._is_ranked(factor):
            return column
        if not self._converts_first:
            return self.as_numbers(factor, column)
        self.converted.add(factor)
        return column

    def _amounts(self, factor: int) -> Floats:
        """The numbers of a factor's levels. Words and ranks are placed from −1 to 1."""
        values = self._naming.values[factor]
        if not self._is_ranked(factor):
            if (numbers := _numbers(values)) is not None:
                return numbers
            if scale := scale_of(values):
                return np.array(scale.numbers, dtype=float)
        numbers = self._finding.model.linear_contrast(factor)
        return np.asarray(numbers / np.abs(numbers).max())


def _numbers(values: Sequence[str]) -> Floats | None:
    """The values as those programs read them; None if they are text, as 1,500 beside 750 is."""
    if not all(map(_NUMBER.fullmatch, values)) or all(map(_MAY_BE_THOUSANDS.fullmatch, values)):
        return None
    if any("," in value for value in values) and amounts(values) != list(map(number, values)):
        return None
    return np.array([float(value.replace(",", ".")) for value in values])


def _cleaned(centre: float, numbers: Floats) -> float:
    """A centre that differs from 0 only by rounding error is 0."""
    return 0 if abs(centre) < 10.0**-_DIGITS * np.ptp(numbers) else float(centre)
