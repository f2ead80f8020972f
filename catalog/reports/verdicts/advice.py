"""The next steps after a verdict: what to mend first, the remedies, and how to go ahead."""

from itertools import combinations

from catalog.answers.evidence import Beaten, Definitive, Estimability, among
from catalog.arrays.levels import levels_slug
from catalog.arrays.models import Factors, is_balanced
from catalog.reports.phrases import Naming, capitalised, chance, counted
from catalog.reports.slips import slip_advice
from catalog.reports.verdicts.analysing import on_joining, on_results
from catalog.reports.verdicts.judgement import cannot_separate
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.remedies import against_risks
from catalog.reports.verdicts.savings import in_fewer_runs
from catalog.reports.verdicts.terms import in_noise, named_terms

_RUNS_NAMED = 4
# Going through the pairs of more factors would be noticed.
_MOST_COMPARED = 60


def next_steps(case: Prospects) -> list[str]:
    return [step for step in (*case.doubts, _to_fill_holes(case), *_advice(case)) if step]


def _advice(case: Prospects) -> list[str | None]:
    if case.breaches:
        return ["Delete the forbidden runs, and replace them with `oacat augment` and --forbid."]
    if case.slip and case.needs_repair:
        advice = slip_advice(case.slip, case.naming, case.run_names)
        return [advice, _without_repair(case), "Then check again, to see how to lessen the risks."]
    if case.is_sequel:
        command = "augment" if case.added else "check"
        return [
            "Put this sheet's rows below the earlier ones, in one file, and give that to "
            f"`oacat {command}`."
        ]
    if case.lost:
        doubts = [_if_added_in_the_lab(case), _if_ruled(case)]
        return [*doubts, _to_estimate(case), _if_no_factor(case), _to_replace(case)]
    if case.adds_a_lone_run:
        return [
            "A run in a block of its own shows nothing about the factors. Make it under the "
            "conditions of an earlier block, and write that block's number in its row; or else add "
            "two runs or more."
        ]
    doubt = _if_added_in_the_lab(case) if case.untested else None
    remedies = [
        _for_tied_terms(case),
        _if_only_labels(case),
        _to_size_effects(case),
        _for_a_surface(case),
        _to_replace(case),
        *against_risks(case),
    ]
    if case.is_finished:
        return [doubt, *on_results(case), *remedies]
    go_ahead = _to_go_ahead(case)
    go_ahead = f"If you go ahead as it is, {go_ahead}" if any(remedies) else capitalised(go_ahead)
    if case.is_biased or case.untested:
        go_ahead += "; then confirm the setting that you choose with a few more runs"
    return [
        doubt,
        in_fewer_runs(case),
        *remedies,
        f"{go_ahead}.",
        *on_joining(case),
    ]


def _without_repair(case: Prospects) -> str | None:
    """What the runs are worth as they stand, if the verdict is on the repaired ones."""
    if not case.repaired:
        return None
    if (made := case.as_made) and made.known_power and not made.lost:
        amounts = named_terms([(factor,) for factor in made.finding.model.ordered], case.naming)
        return (
            f"Without the repair, the formula that is given takes {amounts} as a number. The chance "
            f"to detect an effect of {in_noise(case.signal)} is then at least "
            f"{chance(min(made.known_power.values()))}."
        )
    if case.lost:
        return f"Without the repair, {cannot_separate(case)}."
    if not case.known_power:
        return "Without the repair, there will be no p-values."
    least = chance(min(case.known_power.values()))
    return f"Without the repair, the chance to detect an effect of {in_noise(case.signal)} is as low as {least}."


def _for_tied_terms(case: Prospects) -> str | None:
    """How to get the tests that the rules have taken away."""
    model = case.finding.model
    pairs = [term for term in case.tied if term in model.interactions]
    is_nested = any(len(own.term) == 1 for own in model.left_out)
    if pairs and not is_nested:
        return (
            f"The rules leave no way to measure {named_terms(pairs, case.naming)}. If you can take "
            "that to be small, leave it out of --interactions, and its factors get their own tests."
        )
    mains = [term for term in case.tied if len(term) == 1]
    if len(mains) < 2:
        return None
    return (
        f"To test {named_terms(mains, case.naming)}, make them one factor, with a value for each "
        "combination that is allowed."
    )


def _if_only_labels(case: Prospects) -> str | None:
    """Lines or machines 1, 2 and 3 pass for amounts where a user's runs are judged by a curve."""
    values, curved = case.naming.values, case.finding.model.curved
    default = Naming.default(case.finding.model.levels).values
    numbered = [(f,) for f in curved if list(values[f]) == default[f]]
    if not case.is_given or len(numbered) in (0, len(curved)):
        return None
    return (
        f"The values 1, 2, 3 of {named_terms(numbered, case.naming)} are taken as amounts. If they "
        "are only labels, ask again with the real amounts in --ordered."
    )


def _to_size_effects(case: Prospects) -> str | None:
    """How to tell whether effects are large enough, where the judgement hangs on that."""
    if not case.is_weak or case.faint or case.untested or case.is_finished:
        return None
    return (
        "Divide the smallest change in the result that matters to you by the noise. If that gives "
        f"{case.needed_signal:,g} or more, these runs will most likely detect it. If you do not "
        "know the noise, repeat one setting five times, and take the standard deviation of the results."
    )


def _to_fill_holes(case: Prospects) -> str | None:
    holes = case.progress.holes
    if case.added and case.progress.is_unstarted:
        return (
            f"Your {case.progress.runs:,} earlier runs have no results on the sheet yet. Finish any "
            f"that you have not made: the verdict takes all {case.runs:,} as done."
        )
    if not holes:
        return None
    runs = case.run_names.of(*holes) if len(holes) <= _RUNS_NAMED else counted(len(holes), "run")
    has, them, rows = ("have", "them", "the rows") if holes[1:] else ("has", "it", "the row")
    return f"{capitalised(runs)} {has} no result: carry {them} out, or delete {rows} and ask again."


def _for_a_surface(case: Prospects) -> str | None:
    finding = case.finding
    fits = among(finding.evidence, Estimability)
    if among(finding.evidence, Definitive) and not finding.model.squared and not case.is_given:
        return "To find the best settings afterwards, `oacat augment --quadratic` adds the runs."
    if fits and fits.quadratic and not (finding.model.quadratic or finding.is_orthogonal):
        return "If these runs are meant for a response surface, give --quadratic to judge them so."
    if straight := _without_a_middle(case):
        return (
            f"With two values, {named_terms(straight, case.naming)} can show no curvature. If you "
            "need that, `oacat augment --quadratic` adds runs at the middle."
        )
    if not (case.lacks_products and fits and fits.missing):
        return None
    if case.added:
        return (
            "For a full response surface, give --quadratic and --add N in place of --composite, or "
            "keep only the factors that matter, with --columns."
        )
    return (
        f"For a full response surface, `oacat augment FILE --quadratic --add {fits.missing + 1}` "
        "adds the fewest runs."
    )


def _without_a_middle(case: Prospects) -> list[Factors]:
    """The amounts that a user's runs have at two values. `augment` would give each a square."""
    model = case.finding.model
    if not (case.is_only_checked and model.has_squares):
        return []
    return [(factor,) for factor in model.polynomial if factor not in model.curved]


def _to_go_ahead(case: Prospects) -> str:
    finding = case.finding
    runs = "the runs"
    if case.added:
        runs = "the new runs"
    elif case.progress.holes:
        runs = "any runs that are left"
    if finding.whole_plots is not None:
        return (
            f"carry out {runs} one whole plot at a time, and reset {case.hard_factors} from "
            "scratch before each, even where the values stay the same"
        )
    is_one_new_block = case.added and case.request and (case.request.layout.block_count or 1) == 1
    if finding.blocks is not None and not is_one_new_block:
        return f"carry out {runs} block by block, in random order within each"
    return f"carry out {runs} in random order"


def _to_estimate(case: Prospects) -> str:
    assert case.sensitivity
    # Runs that are added to blocks make a new block, which costs one of them.
    # So do those for the quadratic model.
    missing = case.sensitivity.missing_rank
    if case.finding.blocks is not None or case.finding.model.quadratic:
        missing += 1 + len(_without_a_middle(case))
    if case.added:
        return f"Raise --add by at least {case.sensitivity.missing_rank}, with --nearly."
    if not case.is_given:
        return "Ask for more runs, or for fewer blocks."
    add = "Then add" if case.progress.holes else "Add"
    return (
        f"{add} at least {counted(missing, 'run')}: `oacat augment FILE --add {missing} --nearly`"
        f"{_same_options(case)} chooses {'it' if missing == 1 else 'them'}."
    )


def _if_ruled(case: Prospects) -> str | None:
    """Runs that are enough in number, and lack pairs of levels, may have been planned with rules."""
    model, lost = case.finding.model, [term[0] for term in case.lost if len(term) == 1]
    if not case.is_only_checked or model.forbidden or case.twins:
        return None
    if len(lost) < 2 or case.runs <= model.parameters or not case.progress.is_own_sheet:
        return None
    return (
        "If the plan had rules, as when a factor applies in only some runs, check again with "
        "--forbid: a sheet does not remember its rules. Otherwise take the next step."
    )


def _if_added_in_the_lab(case: Prospects) -> str | None:
    """One column that keeps a sheet of this program from being orthogonal may be a logged reading."""
    array = case.finding.array
    if case.added or not case.progress.is_own_sheet or not 3 < array.factors <= _MOST_COMPARED:
        return None
    pairs = combinations(range(array.factors), 2)
    uneven = [set(pair) for pair in pairs if not is_balanced(array.levels, array.rows, pair)]
    if not uneven[1:] or not (shared := set.intersection(*uneven)):
        return None
    name = case.naming.names[shared.pop()]
    return (
        f"Without {name}, the runs are a fully balanced plan. If {name} was only noted down, and "
        "is no factor, check again with the others in --columns."
    )


def _if_no_factor(case: Prospects) -> str | None:
    """Two columns of a user's file that go together are often a factor and a note."""
    if not case.is_only_checked or not case.twins:
        return None
    first, second = (case.naming.names[factor] for factor in case.twins)
    return (
        f"If {first} or {second} is only a note, and cannot have changed the result, leave it out "
        "with --columns instead, and check again."
    )


def _same_options(case: Prospects) -> str:
    model = case.finding.model
    has_options = model.interactions or model.quadratic or model.forbidden
    return ", with the options given here," if has_options else ""


def _to_replace(case: Prospects) -> str | None:
    array, beaten = case.finding.array, among(case.finding.evidence, Beaten)
    if not beaten or case.is_finished or case.progress.holes:
        return None
    if case.finding.model.forbidden:
        return (
            f"If the runs are not done yet, `oacat best` with your factors and rules, --runs "
            f"{array.runs} and --nearly looks for better ones."
        )
    if case.finding.layout.hard:
        return (
            "If the runs are not done yet, `oacat best` with --hard-to-change and --whole-plots "
            "finds the best split plot of this size."
        )
    command = f"oacat best {levels_slug(array.levels)} --runs {array.runs}"
    if any(beaten.gwlp[:2]):
        command += " --nearly" if beaten.gwlp[0] else " --strength 1"
    return f"If the runs are not done yet, take those of `{command}`{_same_options(case)} instead."
