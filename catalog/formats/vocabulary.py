"""What the name of a column in a run sheet says about it.

The patterns match a name in its plain form: lower case, letters and digits only.
"""

import re

# The columns of this program's own run sheets.
STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE = "std_order", "run_order", "block", "replicate"
RESPONSE = "response"
OWN_COLUMNS = (STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE, RESPONSE)

_NO = "(no|nr|num|number|id|index)"

# Never factors.
ORDER = re.compile("(std|standard|run)order|runno(instdorder|stdrp)?")
BLOCKS = re.compile(f"(random)?(block|blk)s?{_NO}?")
CENTRE_MARK = re.compile("cent(er|re)(pt|point)|pttype")
BOOKKEEPING = re.compile(
    f"{ORDER.pattern}|{BLOCKS.pattern}|{CENTRE_MARK.pattern}|(space|build|point)type"
    f"|(replicate|replication|repetition|rep)s?{_NO}?"
)
RESPONSES = re.compile(
    r"(response|resp|result|outcome|yield|output|measurement)s?\d*|r\d+[a-z]{3,}"
)
REMARKS = re.compile(
    "(note|remark|comment|description|remarque|commentaire|nota|comentario)s?"
    "|(bemerkung|anmerkung|beschreibung)(en)?|kommentare?|notiz(en)?|observaciones|备注|備考"
)

# No factors if they hold serial numbers.
TRIAL = re.compile(
    f"(trial|run|experiment|std|versuch|essai|ensayo)s?{_NO}?"
    f"|(exp|expt|test|treatment|trt|case|serial|sl|sr|s){_NO}"
)
WHOLE_PLOT = re.compile(f"(wp|wplot|(whole|main)(plot|unit))s?{_NO}?")
SUBPLOT = re.compile(f"((sub)+|split)(plot|unit)s?{_NO}?")

# Names that factors have too, so they only add to other evidence.
SERIAL = re.compile(f"|name|{_NO}|order|row|exp|obs|unnamed0|{TRIAL.pattern}")
GROUP = re.compile(
    "(.*plot|sp|group|batch|lot|day|set|setup|unit|session|treatment|trt|combination|condition"
    f"|test|sample|case|point)s?{_NO}?|.+(number|id)|{SERIAL.pattern}"
)
LETTER = re.compile(r"(factor|col|column|var)?([a-z]\d*|\d+)")
LOGBOOK = re.compile(f"date|timestamp|operator|initials|status|done|{REMARKS.pattern}")

_CODING_WORDS = frozenset({"coded", "code", "cod", "encoded", "scaled", "norm", "normalized"})
_FORM_WORDS = _CODING_WORDS | {"real", "actual", "uncoded", "natural", "level", "value", "label"}


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def words(name: str) -> list[str]:
    """The words of a name, in lower case.

    >>> words("BakeTime_coded (min)")
    ['bake', 'time', 'coded', 'min']
    """
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def says_coded(name: str) -> bool:
    return not _CODING_WORDS.isdisjoint(words(name))


def subject(name: str) -> list[str]:
    """The words of a name, without those that only say how its values are written."""
    return [word for word in words(name) if word not in _FORM_WORDS]
