"""The page that checks a pasted or uploaded array."""

import asyncio
import hashlib
import tempfile
from collections.abc import Hashable
from pathlib import Path

from catalog.experiments.check import reports_on
from catalog.experiments.options import Options
from catalog.reports.inspection import Report, report_lines
from catalog.runtime.errors import BadInput
from catalog.web.addresses import typed_slug
from catalog.web.fields import fields_of, options_in
from catalog.web.finding import Page
from catalog.web.questions import Site

ARRAYS_SHOWN = 20


async def check_page(site: Site, fields: dict[str, bytes]) -> Page:
    """The reports on the arrays in a form, which the worker makes."""
    key, request = await asyncio.to_thread(_read_form, fields)
    return await site.worker.result(key, _checked, *request, site.path)


def _read_form(fields: dict[str, bytes]) -> tuple[Hashable, tuple[object, ...]]:
    """A key for the result, and the arguments of `_checked`: the content and the options."""
    data = fields.get("file") or fields.get("array", b"")
    if not data.strip():
        raise BadInput("paste an array, or choose a file")
    names = [field.name for field in fields_of("check")]
    texts = {name: fields.get(name, b"").decode(errors="replace") for name in names}
    options = options_in(texts, "check")
    return (hashlib.sha256(data).digest(), repr(options)), (data, options)


def _checked(data: bytes, options: Options, db: Path) -> Page:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "array"
        path.write_bytes(data)
        try:
            reports = reports_on(path, options, db)
        except BadInput as error:
            raise BadInput(str(error).removeprefix(f"{path}: ")) from None
    return {"count": len(reports), "arrays": list(map(_shown, reports[:ARRAYS_SHOWN]))}


def _shown(report: Report) -> Page:
    best = f"/best/{typed_slug(report.levels)}/{report.runs}"
    is_orthogonal = report.strength >= min(2, len(report.levels))
    return report.as_json() | {
        "lines": report_lines(report)._asdict(),
        "is_standard": not report_lines(report).aliased,
        "best_url": best if is_orthogonal else f"{best}?nearly=1",
    }
