"""The file that `--report` names: refused before any work if it is bad, and written afterwards."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from catalog.experiments.options import Options
from catalog.formats.writing import check_writable, write_file
from catalog.runtime.errors import BadInput
from catalog.store.files import PathLike

# Every command loads this module, and these would add to its start-up time.
if TYPE_CHECKING:
    from catalog.formats.factors.factor_file import FactorFile
    from catalog.formats.runs.named_array import NamedArray
    from catalog.reports.answer import Answer
    from catalog.reports.augmentation import Augmentation
    from catalog.reports.inspection import Report
    from catalog.reports.run_sheet import RunSheet


class ReportFile(NamedTuple):
    path: Path
    force: bool
    db: PathLike | None  # for the command in the report

    def write_on_best(
        self,
        answer: Answer,
        levels: str | None,
        factors: FactorFile | None,
        options: Options,
        sheet: RunSheet | None,
    ) -> None:
        # Put off for start-up time.
        from catalog.experiments.reporting.reports import report_on_best

        content = report_on_best(answer, levels, factors, options, sheet, self.db)
        write_file(self.path, [content], self.force)

    def write_on_runs(
        self,
        result: Report | Augmentation,
        named: NamedArray,
        options: Options,
        sheet: RunSheet | None = None,
    ) -> None:
        # Put off for start-up time.
        from catalog.experiments.reporting.reports import report_on_runs

        content = report_on_runs(result, named, options, sheet, self.db)
        write_file(self.path, [content], self.force)


def report_file(
    report: PathLike | None, force: bool, db: PathLike | None, *others: object
) -> ReportFile | None:
    """The checked file for a report, or None if none is asked for. It may not be one of the
    `others`, which are the command's other files.
    """
    if report is None:
        return None
    if not _is_path(report):
        raise BadInput("--report takes the name of a file, such as 'report.html'")
    path = Path(report)
    if path.suffix.lower() not in (".html", ".htm") and not path.is_dir():
        raise BadInput(f"--report writes a web page, so {path} must end in .html")
    for other in others:
        if _is_path(other) and Path(other).resolve() == path.resolve():  # type: ignore[arg-type]
            raise BadInput(f"{path} is named twice: give --report a file of its own")
    check_writable(path, force)
    return ReportFile(path, force, db)


def _is_path(value: object) -> bool:
    return isinstance(value, str) or hasattr(value, "__fspath__")


def check_one_array(count: int) -> None:
    if count > 1:
        raise BadInput(
            f"the file holds {count:,} arrays, and a report is about one: give --table N"
        )
