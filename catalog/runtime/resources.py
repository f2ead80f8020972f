"""Where `schema.sql`, the plans and the records are: at the top of a checkout, or inside an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data" / "schema.sql").exists() else _PACKAGE.parent

SCHEMA = _ROOT / "schema.sql"
PLANS = _ROOT / "build"
RECORDS = PLANS / "records.txt"
