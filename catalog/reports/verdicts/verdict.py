"""The verdict's four sentences: whether to run the experiment and what it estimates, what is mixed
up with what, how large an effect it will detect, and whether anything better exists."""

from catalog.reports.claims.rivals import whether_better_exists
from catalog.reports.phrases import chance, counted, listed, shortened
from catalog.reports.slips import slip_sentence
from catalog.reports.verdicts.judgement import cannot_separate, estimates, judgement
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.risks import detects, mixed_up
from catalog.reports.verdicts.terms import TERMS_NAMED

_FACTORS_NAMED = 8


def verdict_sentences(case: Prospects) -> list[str]:
    parts: list[str | None]
    if case.breaches:
        return [_holds_forbidden(case)]
    if case.slip:
        # The repaired array is the better one that the last sentence would speak of.
        runs, may_be_meant = case.finding.array.runs, case.may_be_as_planned
        slip = slip_sentence(case.slip, runs, case.naming, case.run_names, may_be_meant)
        parts = [slip, *_after_a_slip(case)]
    elif doubt := _doubt_on_the_sheet(case):
        first, *risks = _on_its_own(case)
        parts = [doubt, f"As the sheet stands, {_continued(first)}", *risks]
    elif case.is_sequel:
        # Other runs of this number are no rivals to a part of an experiment.
        parts = [_sequel(case), _alone(case), *_on_its_own(case)[1:]]
    elif case.lost:
        better = whether_better_exists(case.finding, (), is_fit=False)
        if better and case.has_results:
            better = f"For next time, {_continued(better)}"
        parts = [*_on_its_own(case), better]
    else:
        parts = list(_on_its_own(case))
        if not case.adds_only_centres:
            is_given = case.is_only_checked
            parts.append(whether_better_exists(case.finding, case.size_evidence, is_given=is_given))
    return [sentence for sentence in parts if sentence]


def headline(case: Prospects) -> str:
    """The verdict in one line, for a list of experiments to choose from."""
    if not case.known_power:
        return judgement(case)
    return f"{judgement(case)} (power {chance(min(case.known_power.values()))})"


def _on_its_own(case: Prospects) -> list[str]:
    """The sentences that compare the experiment with no other."""
    if case.lost and case.has_results:
        keep = f"Keep your results, but they are not enough: {cannot_separate(case)}."
        if not case.known_power:
            return [keep]
        return [keep, f"As for the other effects, {_continued(mixed_up(case))}", detects(case)]
    if case.lost:
        return [f"Do not run this as it is: {cannot_separate(case)}."]
    return [f"{judgement(case)}: {estimates(case)}.", mixed_up(case), detects(case)]


def _after_a_slip(case: Prospects) -> list[str]:
    """The verdict on the repaired runs where that can be given, and else on the runs as they are."""
    if not case.needs_repair:
        return _on_its_own(case)
    first, *risks = _on_its_own(case.repaired or case.as_made or case)
    start = "With that repair" if case.repaired else "Without that repair"
    return [f"{start}, {_continued(first)}", *risks]


def _doubt_on_the_sheet(case: Prospects) -> str | None:
    """A likely typing error, or results that pass for factors. All else that is said hangs on it."""
    progress, model = case.progress, case.finding.model
    if progress.strays and not case.added:
        return (
            f"This looks like a slip: {progress.strays}, unlike every other run; if so, correct it "
            "and check again."
        )
    if not progress.scores or model.forbidden or model.quadratic:
        return None
    factors = [name for name in case.naming.names if name not in progress.scores]
    are = "are results, and not factors" if progress.scores[1:] else "is a result, and not a factor"
    return (
        f"If {listed(list(progress.scores))} {are}, ask again with only "
        f"{shortened(factors, _FACTORS_NAMED)} in --columns."
    )


def _continued(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _sequel(case: Prospects) -> str:
    earlier = case.progress.earlier_runs
    return (
        f"The numbers on this sheet start at {earlier + 1:,}, so it seems to follow {earlier:,} "
        "runs that it does not hold: judge them all together."
    )


def _alone(case: Prospects) -> str:
    """The first sentence without its advice, which is not for a part of an experiment."""
    facts = cannot_separate(case) if case.lost else estimates(case)
    return f"Without the earlier ones, {facts}."


def _holds_forbidden(case: Prospects) -> str:
    count = len(case.breaches)
    runs = case.run_names.of(*case.breaches) if count <= TERMS_NAMED else counted(count, "run")
    hold = "holds" if count == 1 else "hold"
    return f"Do not run this as it is: {runs} {hold} a forbidden combination."
