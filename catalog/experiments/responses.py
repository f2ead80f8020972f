"""The names of a run sheet's empty columns."""

from collections.abc import Sequence

from catalog.experiments.options import Responses
from catalog.formats.factors.checks import MAX_TEXT_LENGTH
from catalog.formats.values import check_characters, is_error, level_key
from catalog.formats.vocabulary import OWN_COLUMNS, RESPONSE, WHOLE_PLOT
from catalog.runtime.errors import BadInput
from catalog.runtime.option_text import names_in

MAX_RESPONSES = 100


def response_names(responses: Responses, factors: Sequence[str]) -> tuple[str, ...]:
    """The names that the user gave, none of which may be that of another column."""
    given = names_in([responses]) if isinstance(responses, str) else responses
    names = [str(name).strip() for name in given or ()]
    if len(names) > MAX_RESPONSES:
        raise BadInput(f"--responses takes up to {MAX_RESPONSES} names")
    taken = {level_key(name) for name in factors}
    for name in names:
        check_characters(name)
        if not name or len(name) > MAX_TEXT_LENGTH or is_error(name):
            raise BadInput(f"{name[:40]!r} cannot be the name of a response")
        if len(names) == 1 and "; " in name and "(" not in name:
            raise BadInput(f"part the responses in {name[:40]!r} with commas, not semicolons")
        if level_key(name) in taken or (name in (*OWN_COLUMNS, WHOLE_PLOT) and name != RESPONSE):
            raise BadInput(
                f"the sheet has a column {name!r} already: give --responses another name"
            )
        taken.add(level_key(name))
    return tuple(names)
