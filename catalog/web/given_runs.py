"""The pages `/check` and `/augment`, and their downloads. The worker reads and judges the runs."""

import asyncio
import hashlib
import tempfile
from collections.abc import Hashable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from catalog.experiments.augment import augmentation
from catalog.experiments.check import reports_on
from catalog.experiments.given_arrays import Loaded, load
from catalog.experiments.options import Command, Options
from catalog.experiments.reporting.files import check_one_array
from catalog.experiments.reporting.reports import report_on_runs
from catalog.experiments.surfaces.augmenting import needs_a_count
from catalog.formats.runs.named_array import NamedArray
from catalog.reports.augmentation import Augmentation, augmentation_details
from catalog.reports.inspection import Report, report_lines
from catalog.reports.passages import Paragraph, Passage, html
from catalog.reports.run_sheet import RunSheet, draw_seed
from catalog.runtime.errors import BadInput
from catalog.web import downloads
from catalog.web.addresses import typed_slug, whole_number
from catalog.web.fields import options_in
from catalog.web.finding import Page
from catalog.web.questions import TIME_LIMIT, Site
from catalog.web.uploads import Upload

ARRAYS_SHOWN = 20
_ADDED_RUNS_SHOWN = 200


class Judged(NamedTuple):
    """The worker's result for an upload. The last four fields are about the file's first array."""

    page: Page  # what the address with `.json` returns
    details: list[str]  # for each array shown, the HTML that follows its verdict
    pictures: str
    result: Report | Augmentation
    named: NamedArray
    options: Options


async def judged(site: Site, command: Command, upload: Upload) -> Judged:
    key, options = await asyncio.to_thread(_task, site, command, upload)
    return await site.worker.result(key, _judge, command, upload.data, options, site.path)


def _task(site: Site, command: Command, upload: Upload) -> tuple[Hashable, Options]:
    """The key under which the worker keeps the result, and the options."""
    if not upload.data.strip():
        raise BadInput("paste an array, or choose a file")
    options = options_in(upload.typed, command)
    if command == "augment":
        if options.add is None and needs_a_count(options):
            raise BadInput("say how many runs to add")
        options = replace(options, time_limit=TIME_LIMIT)
    digest = hashlib.sha256(upload.data).digest()
    return (command, digest, repr(options), site.path.stat().st_mtime_ns), options


def _judge(command: Command, data: bytes, options: Options, db: Path) -> Judged:
    """The worker's task: read the upload, and check or augment it."""
    arrays = _arrays_in(data, options)
    result: Report | Augmentation
    if command == "check":
        reports = reports_on(arrays, options, db)
        result, listed = reports[0], reports[:ARRAYS_SHOWN]
        page = {"count": len(reports), "arrays": list(map(_checked, listed))}
        details = [_details(own, own._details(options.verbose)) for own in listed]
    else:
        result = augmentation(arrays, options, db)
        page = result.as_json()
        details = [_details(result, augmentation_details(result, is_verbose=options.verbose))]
    assessment = result._assessment if len(arrays) == 1 else None
    pictures = assessment.pictures() if assessment else ""
    return Judged(page, details, pictures, result, arrays[0], options)


def _details(result: Report | Augmentation, passages: Iterable[Passage]) -> str:
    """The passages as HTML, less one that only repeats the verdict."""
    return "".join(html(own for own in passages if own != Paragraph(result.verdict)))


def _arrays_in(data: bytes, options: Options) -> Loaded:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "array"
        path.write_bytes(data)
        try:
            return load(path, options.columns, options.encoding, options.table)
        except BadInput as error:
            raise BadInput(str(error).removeprefix(f"{path}: ")) from None


def _checked(report: Report) -> Page:
    best = f"/best/{typed_slug(report.levels)}/{report.runs}"
    is_orthogonal = report.strength >= min(2, len(report.levels))
    lines = report_lines(report)
    return report.as_json() | {
        "lines": lines._asdict(),
        "is_standard": not lines.aliased,
        "best_url": best if is_orthogonal else f"{best}?nearly=1",
    }


def shown(found: Judged) -> Page:
    """What the template needs: the page and its pictures, and any added runs in a random order."""
    context: Page = {"page": found.page, "details": found.details, "pictures": found.pictures}
    if isinstance(found.result, Augmentation) and found.result.status == "found":
        sheet = found.result.run_sheet(seed=draw_seed())
        context |= {"sheet": sheet, "rows": sheet.rows[:_ADDED_RUNS_SHOWN]}
    return context


def sheet_file(found: Judged, upload: Upload) -> downloads.Download:
    sheet = _sheet(found, upload)
    if sheet is None:
        raise BadInput(f"there are no runs to add. {found.result.verdict}")
    return downloads.written_sheet(sheet, f"added-{len(sheet.rows)}-runs", upload.typed)


def report_file(found: Judged, upload: Upload) -> downloads.Download:
    check_one_array(found.page.get("count", 1))
    sheet, result = _sheet(found, upload), found.result
    content = report_on_runs(result, found.named, found.options, sheet)
    stem = f"checked-{result.runs}-runs" if isinstance(result, Report) else "added-runs"
    return downloads.written_report(content, stem, sheet)


def _sheet(found: Judged, upload: Upload) -> RunSheet | None:
    result, typed = found.result, upload.typed
    if not isinstance(result, Augmentation) or result.status != "found":
        return None
    seed = whole_number(typed, "seed")
    return result.run_sheet(seed=seed, randomise=not typed.get("standard_order"))
