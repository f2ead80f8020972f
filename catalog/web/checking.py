"""The page that checks a pasted or uploaded array."""

import hashlib
import tempfile
from email.parser import BytesParser
from email.policy import HTTP
from pathlib import Path
from urllib.parse import parse_qsl

from catalog.experiments.check import Report, check
from catalog.experiments.summaries import report_lines
from catalog.runtime.errors import BadInput
from catalog.web.addresses import typed_slug, whole_number
from catalog.web.finding import Page
from catalog.web.questions import Site

MAX_UPLOAD_BYTES = 1_000_000
ARRAYS_SHOWN = 20


def form_fields(content_type: str, body: bytes) -> dict[str, bytes]:
    if not content_type.startswith("multipart/"):
        return {name: text.encode() for name, text in parse_qsl(body.decode(errors="replace"))}
    header = f"Content-Type: {content_type}\r\n\r\n".encode("latin-1", errors="replace")
    fields = {}
    for part in BytesParser(policy=HTTP).parsebytes(header + body).iter_parts():
        if isinstance(content := part.get_payload(decode=True), bytes):
            fields[str(part.get_param("name", header="content-disposition"))] = content
    return fields


async def check_page(site: Site, fields: dict[str, bytes]) -> Page:
    data = fields.get("file") or fields.get("array", b"")
    if not data.strip():
        raise BadInput("paste an array, or choose a file")
    texts = {name: fields.get(name, b"").decode(errors="replace") for name in ("columns", "table")}
    columns = tuple(filter(None, map(str.strip, texts["columns"].split(","))))
    choices = (columns, whole_number(texts, "table"))
    key = (hashlib.sha256(data).digest(), choices)
    return await site.worker.result(key, _checked, data, *choices, site.path)


def _checked(data: bytes, columns: tuple[str, ...], table: int | None, db: Path) -> Page:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "array"
        path.write_bytes(data)
        try:
            reports = check(path, columns=columns or None, table=table, db=db)
        except BadInput as error:
            raise BadInput(str(error).removeprefix(f"{path}: ")) from None
    return {"count": len(reports), "arrays": list(map(_shown, reports[:ARRAYS_SHOWN]))}


def _shown(report: Report) -> Page:
    best = f"/best/{typed_slug(report.levels)}/{report.runs}"
    is_orthogonal = report.strength >= min(2, len(report.levels))
    return report.as_json() | {
        "lines": report_lines(report)._asdict(),
        "best_url": best + "?nearly=1" * (not is_orthogonal),
    }
