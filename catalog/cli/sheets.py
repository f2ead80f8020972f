"""The flags for a run sheet, which `best` and `augment` share."""

from pathlib import Path
from typing import Any, NamedTuple

from catalog.cli.options import warn_of_unused
from catalog.experiments.reporting.files import ReportFile
from catalog.formats.writing import check_sheet_path
from catalog.reports.passages import Passage
from catalog.reports.run_sheet import RunSheet, sheet_passages, write_sheet
from catalog.reports.verdicts.assessment import Assessed
from catalog.runtime.arguments import check_seed

# More rows than this push what stands above them out of a terminal's memory, or its reader's.
_ROWS_IN_SIGHT = 200


class SheetFlags(NamedTuple):
    output: Path | None
    seed: int | None
    no_randomise: bool
    force: bool
    report: ReportFile | None

    def checked(self, as_json: bool) -> "SheetFlags":
        """Refuse a bad seed or file before any work is done, and name flags that do nothing."""
        check_seed(self.seed)
        if self.output:
            check_sheet_path(self.output, self.force)
        elif self.force and not self.report:
            warn_of_unused({"--force": True}, "there is no --output FILE to replace")
        if self.no_randomise:
            warn_of_unused({"--seed": self.seed}, "--no-randomise keeps the standard order")
        elif as_json and not (self.output or self.report):
            warn_of_unused({"--seed": self.seed}, "only a sheet is shuffled: give --output FILE")
        return self

    def ask_for_a_sheet(self, as_json: bool) -> bool:
        """Whether a sheet is to be written to a file, or an order of the runs to be printed."""
        if self.output or self.report:
            return True
        return not as_json and (self.seed is not None or self.no_randomise)

    def saved(self, sheet: RunSheet) -> RunSheet:
        if self.output:
            write_sheet(sheet, self.output, self.force)
        return sheet

    def passages(self, sheet: RunSheet | None, result: Assessed) -> list[Passage]:
        """The sheet, or else where it was written and how to analyse it."""
        passages = list(sheet_passages(sheet, self.output)) if sheet else []
        if sheet and self.output and result._assessment:
            passages += result._assessment.analysis_passages()
        elif sheet and len(sheet.rows) > _ROWS_IN_SIGHT:
            passages.append("The verdict and the next steps stand above the runs: read them first.")
        return passages

    def as_json(self, sheet: RunSheet | None) -> dict[str, Any]:
        return {
            "seed": sheet.seed if sheet else None,
            "output": str(self.output) if sheet and self.output else None,
        }
