"""What a factor's name and its level values must be, wherever they come from."""

from collections.abc import Iterable

from catalog.arrays.levels import MAX_FACTORS, MAX_LEVEL_COUNT
from catalog.formats.factors.factor_file import Factors
from catalog.formats.values import check_characters, error_problem, is_error, is_number, level_key
from catalog.formats.vocabulary import OWN_COLUMNS, STANDARD_ORDER
from catalog.runtime.errors import BadInput

MAX_TEXT_LENGTH = 1000
MAX_FACTOR_ROWS = 10 * MAX_FACTORS
LAYOUT_HINT = "; a factor is a name and then its values, as in Temp,150,180"


def too_many_rows() -> str:
    return f"it has more than {MAX_FACTOR_ROWS:,} rows, the limit for factors"


def notes_on_title(text: str) -> list[str]:
    """The note on a title that is passed over, if a comma or its numbers could make it a factor."""
    if "," not in text and sum(map(is_number, text.rstrip(":").split())) < 2:
        return []
    # Put off for start-up time.
    from catalog.formats.account import quoted

    return [
        f"{quoted(text)} is passed over, as a title. If it is a factor, write it like the others."
    ]


def check_factors(factors: Iterable[tuple[str, Iterable[object]]]) -> Factors:
    """Factors from a program or a form, as text."""
    checked: Factors = {}
    for name, values in factors:
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise BadInput(f"the level values of {name!r} must be a list")
        texts = [str(value) for value in values]
        for text in (str(name), *texts):
            check_characters(text)
        problem = name_problem(str(name), checked) or values_problem(str(name), texts)[1]
        if problem:
            raise BadInput(problem)
        checked[str(name)] = texts
    return checked


def name_problem(name: str, earlier: Iterable[str]) -> str | None:
    if not name.strip():
        return "a factor has no name"
    if len(name) > MAX_TEXT_LENGTH:
        return f"a name is longer than {MAX_TEXT_LENGTH:,} characters, the limit"
    if is_error(name):
        return f"a factor's name is {error_problem(name)}"
    if name in earlier:
        return f"two factors are named {name!r}"
    if name == STANDARD_ORDER:
        return f"{name!r} is a column of a run sheet, which is for `check` and `augment`"
    if name in OWN_COLUMNS:
        return f"a run sheet has a column {name!r} of its own; write {name.capitalize()!r}"
    return None


def values_problem(name: str, values: list[str]) -> tuple[int, str | None]:
    """The place of the first value at fault, and the fault."""
    keys = [level_key(value) for value in values]
    # AA, Aa and aa are three levels; High and high beside Low are a slip.
    by_case = len(set(keys)) == 1 and keys[0][0] == 1 and len(set(values)) == len(values)
    for at, value in enumerate(values[: MAX_LEVEL_COUNT + 1]):
        if not value.strip():
            return at, f"a level of {name!r} is missing"
        if len(value) > MAX_TEXT_LENGTH:
            return at, f"a level is longer than {MAX_TEXT_LENGTH:,} characters, the limit"
        if is_error(value):
            return at, f"a level of {name!r} is {error_problem(value)}"
        if keys[at] in keys[:at] and not by_case:
            hint = '; put a number with commas in quotes, as in "21,000"' if value == "000" else ""
            if len(set(keys)) == 1:
                hint = "; leave out a factor that is held at one value"
            return at, f"{name!r} has the level {value!r} twice{hint}"
    if not 2 <= len(values) <= MAX_LEVEL_COUNT:
        return (
            -1,
            f"{name!r} needs from 2 to {MAX_LEVEL_COUNT} levels, and has {len(values)}{LAYOUT_HINT}",
        )
    return -1, None
