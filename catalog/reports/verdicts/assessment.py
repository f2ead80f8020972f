"""All that a result says about its own worth: the verdict, the next step, the power and the formula."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from catalog.formats.runs.named_array import GroupColumns
from catalog.formats.vocabulary import BLOCK, WHOLE_PLOT
from catalog.reports.formulas import Formulas, formulas, notes_on_reading
from catalog.reports.passages import Items, Paragraph, Passage, Pictures, Presented
from catalog.reports.phrases import chance, counted, shortened
from catalog.reports.verdicts.advice import next_steps
from catalog.reports.verdicts.cautions import cautions
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.terms import named_terms
from catalog.reports.verdicts.verdict import verdict_sentences

_POWERS_SHOWN, _RESPONSES_SHOWN = 8, 4


@dataclass(frozen=True, eq=False)
class Assessment(Prospects):
    """The prospects of a finding, in words. Each part is worked out when it is first needed."""

    @cached_property
    def sentences(self) -> list[str]:
        return verdict_sentences(self)

    @cached_property
    def steps(self) -> list[str]:
        return next_steps(self)

    @property
    def next_step(self) -> str:
        return " ".join(self.steps)

    @cached_property
    def warnings(self) -> list[str]:
        return list(cautions(self))

    @property
    def power_by_name(self) -> dict[str, float | None]:
        return {self.naming.term(term): value for term, value in self.power.items()}

    @cached_property
    def formulas(self) -> Formulas:
        finding = (self.as_made or self).finding
        # Added runs come on a sheet of this program, whose columns the finished ones must join.
        groups = GroupColumns() if self.added else self.progress.group_columns
        return formulas(finding, self.naming, self.responses, groups)

    @property
    def is_verbose(self) -> bool:
        return bool(self.request and self.request.verbose)

    def passages(self) -> Iterator[Passage]:
        """What every result starts with."""
        yield from map(Paragraph, self.sentences)
        for warning in self.warnings:
            yield from ("", Paragraph(f"Warning: {warning}"))
        yield from ("", Items("Next:", self.steps))
        yield from (Pictures(self.pictures), "")

    def pictures(self) -> str:
        """The map of correlations and power against runs, as HTML."""
        # Put off for start-up time: a terminal shows no picture.
        from catalog.reports.pictures.figures import figures

        return figures(self)

    def power_passages(self) -> Iterator[Passage]:
        """The power of each term, with those of equal power named together."""
        if not self.known_power:
            return
        alike = defaultdict(list)
        for term, value in sorted(self.power.items(), key=lambda own: round(own[1] or 0, 9)):
            alike["none" if value is None else chance(value)].append(term)
        places = {term: place for place, term in enumerate(self.power)}
        groups = [
            f"{text} for {named_terms(sorted(terms, key=places.__getitem__), self.naming)}"
            for text, terms in alike.items()
        ]
        if len(groups) == 1:
            groups = [f"{next(iter(alike))} for every term"]
        elif len(groups) > _POWERS_SHOWN:
            groups[_POWERS_SHOWN:] = ["more for the others (--json gives all)"]
        yield Paragraph(
            f"Power at a signal of {self.signal:g} (--signal), in tests at 5%: {'; '.join(groups)}"
        )

    def analysis_passages(self) -> Iterator[Passage]:
        yield "To analyse the filled sheet, as the data frame `runs`:"
        yield f"  statsmodels: {self.formulas.statsmodels}"
        yield f"  R: {self.formulas.r}"
        yield from self.analysis_notes

    @property
    def analysis_notes(self) -> list[str]:
        """What else it takes for the calls to give the tests that the verdict counts on."""
        responses = self.responses
        notes = [*notes_on_reading(self.naming, responses), *self._on_tests_in_plots()]
        notes += self._on_missing_columns()
        if self.tied:
            tied = named_terms(self.tied_factors, self.naming)
            notes.append(f"The rules tie {tied} together, so no p-value is a test of one alone.")
        if responses[1:]:
            others = shortened(responses[1:], _RESPONSES_SHOWN, "or")
            notes.insert(0, f"That is for {responses[0]}. For {others}, change the name before ~.")
        return notes

    def _on_missing_columns(self) -> Iterator[str]:
        """The groups that the calls name, and that the user's table does not tell apart."""
        if not self.is_only_checked:
            return
        columns, sheet = self.progress.group_columns, self.sheet
        for name, own, groups in (
            (BLOCK, columns.block, sheet.blocks),
            (WHOLE_PLOT, columns.whole_plot, sheet.whole_plots),
        ):
            if not own and groups is not None and (count := len(set(groups.tolist()))) > 1:
                which = counted(count, name.replace("_", " "))
                yield f"The calls need a column {name} that numbers the {which} from 1 to {count:,}."

    def _on_tests_in_plots(self) -> Iterator[str]:
        """mixedlm tests as if the error were known, which it is in neither stratum."""
        if self.finding.whole_plots is None:
            return
        uses: list[str] = []
        for are_hard, terms in ((True, "the hard factors"), (False, "terms with an easy factor")):
            tests = (own for own in self.tests if self.is_of_hard_factors(own.term) == are_hard)
            if freedom := min((own.error_freedom for own in tests if own.is_possible), default=0):
                uses.append(f"with {counted(freedom, 'degree')} of freedom for {terms}")
        if uses:
            yield "mixedlm's p-values are too small: take each z as a t value,"
            yield f"{', and '.join(uses)}."
            yield "In R, lmerTest::lmer gives such tests."


class Assessed(Presented):
    """A result that has a verdict."""

    @property
    def _assessment(self) -> Assessment | None:
        """None if nothing was found."""
        raise NotImplementedError

    @property
    def verdict(self) -> str:
        """Whether to run the experiment and what it risks, in at most four plain sentences."""
        return " ".join(self._assessment.sentences) if self._assessment else self._refusal

    @property
    def next_step(self) -> str | None:
        """How to remove each risk, or how to go ahead."""
        return self._assessment.next_step if self._assessment else None

    @property
    def warnings(self) -> list[str]:
        """What else people need to know of the sheet."""
        return list(self._assessment.warnings) if self._assessment else []

    @property
    def power(self) -> dict[str, float | None]:
        """The power of each term's test on the whole sheet; None where it has no test."""
        return self._assessment.power_by_name if self._assessment else {}

    @property
    def formula(self) -> str | None:
        """The model to fit to the filled sheet. With whole plots, use `analysis`."""
        return self._assessment.formulas.formula if self._assessment else None

    @property
    def analysis(self) -> dict[str, str] | None:
        """The calls that fit the model to the filled sheet, under `statsmodels` and `r`, and the
        `notes` on them. With whole plots, statsmodels needs its call and misreads the `formula`.
        """
        if not (own := self._assessment):
            return None
        notes = " ".join(own.analysis_notes)
        return {"statsmodels": own.formulas.statsmodels, "r": own.formulas.r, "notes": notes}

    @property
    def _refusal(self) -> str:
        """The verdict if nothing was found."""
        raise NotImplementedError

    def _verdict_as_json(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "next_step": self.next_step, "warnings": self.warnings}

    def _assessment_as_json(self) -> dict[str, Any]:
        own = self._assessment
        return self._verdict_as_json() | {
            "signal": own and own.signal,
            "power": self.power,
            "formula": self.formula,
            "analysis": self.analysis,
        }
