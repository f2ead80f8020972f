"""The pages that answer an experimenter: the sizes worth considering, and one array."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import urlencode

from catalog.arrays.levels import format_levels
from catalog.experiments.posing import Question
from catalog.experiments.reporting.copies import factors_copy
from catalog.experiments.reporting.reports import report_on_best
from catalog.experiments.run_sheets import check_sheet_size
from catalog.formats.factors.factor_file import FactorFile
from catalog.reports.answer import Answer, size_reason
from catalog.reports.design import Design, facts, is_record, what_it_estimates
from catalog.reports.phrases import per_replicate
from catalog.reports.surfaces import shown_efficiency
from catalog.reports.verdicts.verdict import headline
from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.reader import read_catalog
from catalog.store.record_text import shipped_of
from catalog.web import downloads
from catalog.web.addresses import Parameters, typed_slug, whole_number
from catalog.web.finding import Page
from catalog.web.objects import array_page
from catalog.web.questions import TIME_LIMIT, Address, Origin, Site, question_of, typed_in

# Smaller, nearly orthogonal sizes are worked out when the answer has this many times the runs needed.
_OVERSIZED = 1.5
_STORED_SIZES_READ = 40
_NAMES_COME_FIRST = (
    "other options depend on the factors' names and values, so for a report those cannot be "
    "changed here: give them in the first form"
)
_NOT_JUDGED = (
    "That says how well the runs are used, and not whether they are enough: choose this size to see "
    "its verdict."
)
_STORED_ONLY = (
    "This array was stored on a site that computes nothing. The command also searches, and may "
    "find a better one."
)


class _Asked(NamedTuple):
    """A question, the fields that it was read from, and its answer if the site may give one."""

    question: Question
    given: Parameters
    answer: Answer | None


async def sizes_page(site: Site, given: Parameters) -> Page:
    """The page `/ask`: the answer to a request, beside the other run sizes worth considering."""
    nearly = {**given, "nearly": "1"}
    try:
        question = await question_of(given)
    except BadInput:
        # A budget that only an array which is not orthogonal could meet is no mistake.
        question, given = await question_of(nearly), nearly
    main = _Asked(question, given, await site.answer_if_allowed(question))
    smaller = None
    if await asyncio.to_thread(_wants_smaller_sizes, main):
        with suppress(BadInput):  # the model is past the limits of that search
            other = await site.answer_if_allowed(await question_of(nearly))
            smaller = _Asked(question, nearly, other)
    return await asyncio.to_thread(_sizes, site, main, smaller)


def _runs_found(asked: _Asked) -> int:
    """The run size of the answer; 0 if there is none."""
    return asked.answer.designs[0].runs if asked.answer and asked.answer.designs else 0


def _wants_smaller_sizes(main: _Asked) -> bool:
    """Whether to seek nearly orthogonal arrays too, since the answer is missing or oversized."""
    request, found = main.question.request, _runs_found(main)
    if request.nearly:
        return False
    return not found or (not request.runs and found > _OVERSIZED * request.needed_runs)


def _sizes(site: Site, main: _Asked, smaller: _Asked | None) -> Page:
    question, given, answer = main
    request, levels = question.request, question.request.levels
    replicates, notes = whole_number(given, "replicates") or 1, list(question.notes)
    check_sheet_size(replicates, 1, len(levels))
    if replicates > 1:
        notes.append(per_replicate(replicates))
    if answer and answer.designs and answer.designs[0]._finding.layout.centre_runs:
        notes.append("The run sizes below are without the centre points, which the sheet adds.")
    cards: dict[int, Page] = {}
    if answer:
        _add_cards(cards, answer, question, given)
        notes += [note for note in answer.notes if note not in notes]
    if smaller and smaller.answer:
        _add_cards(cards, smaller.answer, question, smaller.given)
        if request.power and 0 < _runs_found(smaller) < _runs_found(main):
            notes.append(
                f"That verdict is on fully balanced plans. In {_runs_found(smaller):,} runs, a "
                "nearly orthogonal one has the power too."
            )
    is_plain = not (
        request.power
        or request.quadratic
        or request.interactions
        or request.forbidden
        or request.included
        or request.parts > 1
    )
    if is_plain:
        _add_stored_cards(cards, site, question, given)
    most = request.runs or request.max_runs
    for runs, card in cards.items():
        card["over_budget"] = bool(most and runs > most)
    has_tried_nearly = request.nearly or _wants_smaller_sizes(main)
    return {
        "levels": format_levels(levels),
        "factors": [
            {"name": name, "values": list(values)}
            for name, values in zip(*question.naming, strict=True)
        ],
        "notes": notes,
        "status": answer.status if answer else "unknown",
        "reason": answer and (answer.reason if answer.designs else answer.verdict),
        **(answer._verdict_as_json() if answer else {}),
        "sizes": [cards[runs] for runs in sorted(cards)],
        "offers_nearly": not has_tried_nearly and _runs_found(main) > request.least_runs,
    }


def _add_cards(
    cards: dict[int, Page], answer: Answer, question: Question, given: Parameters
) -> None:
    """Add a card for the answer's design, and one for each other size that it compared."""
    levels, is_first = question.request.levels, not cards
    for design in answer.designs:
        card = _card(design, Address.of(levels, question.request.runs, given))
        cards.setdefault(design.runs, card | {"recommended": is_first, "good_value": not is_first})
    for runs, efficiency in answer.sizes:
        finding = answer.designs[0]._finding
        if efficiency < 1 or finding.model.quadratic:
            kind = "for curvature" if finding.model.quadratic else "nearly orthogonal"
            words = {"kind": kind, "facts": f"D-efficiency {shown_efficiency(efficiency, finding)}"}
            words["estimable"] = _NOT_JUDGED
            address = str(Address.of(levels, runs, given))
            cards.setdefault(
                runs, {"runs": runs, "url": address, "d_efficiency": efficiency} | words
            )


def _add_stored_cards(
    cards: dict[int, Page], site: Site, question: Question, given: Parameters
) -> None:
    for design in _stored_designs(site, question):
        address = Address.of(question.request.levels, design.runs, {**given, "nearly": ""})
        cards.setdefault(design.runs, _card(design, address))


def _card(design: Design, address: Address) -> Page:
    """What the list of sizes shows of one design."""
    kind, estimable = "nearly orthogonal", what_it_estimates(design)
    if design._finding.is_orthogonal:
        kind = "proven best" if design.proven else "best known"
    if design._finding.model.quadratic:
        kind, estimable = "for curvature", design.reason
    elif (design.d_efficiency or 1) < 1:
        estimable += f" {design.reason}"
    return {
        "runs": design.runs,
        "url": str(address),
        "kind": kind,
        "d_efficiency": design.d_efficiency,
        "headline": headline(design._assessment),
        "facts": facts(design),
        "estimable": estimable,
    }


def _stored_designs(site: Site, question: Question) -> list[Design]:
    """The stored designs of the two smallest sizes, and the smallest of each higher strength."""
    request = question.request
    levels = request.family.levels
    with read_catalog(site.path) as catalog:
        strengths = {row.runs: row.strength for row in catalog.records_of(levels)}
        for runs in catalog.sizes_of(levels)[:_STORED_SIZES_READ]:
            strengths |= {row.runs: row.strength for row in catalog.designs(levels, runs, 0, 1)}
    # The strength of a shipped record that the catalog lacks is not known, so only the smallest count.
    strengths = {record.runs: 2 for record in shipped_of(levels)[:2]} | strengths
    chosen, highest = list[int](), 0
    for runs, strength in sorted(strengths.items()):
        if strength >= request.strength and (len(chosen) < 2 or strength > highest):
            chosen, highest = [*chosen, runs], max(highest, strength)
    plain = replace(request, max_runs=None, nearly=False)
    questions = (question._replace(request=replace(plain, runs=runs)) for runs in chosen)
    return [design for own in questions for design in site.stored_answer(own)[0].designs]


async def best_json(site: Site, given: Parameters) -> Page:
    answer, _ = await site.answer(await question_of(given))
    return await asyncio.to_thread(answer.as_json) | {"seed": None, "output": None}


async def requested_design(site: Site, given: Parameters) -> Design:
    return (await _found(site, await question_of(given)))[0].designs[0]


async def _found(site: Site, question: Question) -> tuple[Answer, Origin]:
    """The answer to a question. If it has no design, the verdict is raised."""
    answer, origin = await site.answer(question)
    if not answer.designs:
        raise CatalogError(answer.verdict)
    return answer, origin


async def best_page(site: Site, given: Parameters) -> Page:
    """The page `/best/…`: the one array that answers a request."""
    question = await question_of(given)
    answer, origin = await _found(site, question)
    return await asyncio.to_thread(_best, question, answer, origin, given)


def _best(question: Question, answer: Answer, origin: Origin, given: Parameters) -> Page:
    design = answer.designs[0]
    address = Address.of(question.request.levels, question.request.runs, given)
    typed = {"factors": typed_slug(question.request.levels)} | address.options
    if question.request.runs:
        typed["runs"] = str(question.request.runs)
    return array_page(design) | {
        "kind": "Record" if is_record(design) else "Best array",
        "url": address.path,
        "query": address.query,
        "options": address.options,
        "request_url": f"/ask?{urlencode(typed)}",
        "values": [list(values) for values in design._naming.values],
        "size_reason": size_reason(answer),
        "is_final": origin is not Origin.PARTIAL,
        "notes": answer.notes,
        "chose_replicates": bool(question.request.power),
    }


async def report_file(site: Site, given: Parameters) -> downloads.Download:
    """The report on a design, with the sheet that the same form would give."""
    question = await question_of(given)
    answer, origin = await _found(site, question)
    if renamed := await asyncio.to_thread(_with_new_names, answer.designs[0], given):
        given, asked = renamed, question.request
        try:
            question = await question_of(given)
        except BadInput:
            raise BadInput(_NAMES_COME_FIRST) from None
        if question.request != asked:
            raise BadInput(_NAMES_COME_FIRST)
        answer, origin = await _found(site, question)
    return await asyncio.to_thread(_report, answer, origin, given)


def _with_new_names(design: Design, given: Parameters) -> Parameters | None:
    """The request's fields with the names and values typed for the sheet; None if none changed."""
    factors = downloads.named_factors(design, given)
    if list(factors.items()) == [
        (name, list(own)) for name, own in zip(*design._naming, strict=True)
    ]:
        return None
    return {**given, "factors": factors_copy(FactorFile(factors))[0].text}


def _report(answer: Answer, origin: Origin, given: Parameters) -> downloads.Download:
    levels, factors, options = typed_in(given)
    if origin is Origin.COMPUTED:
        options = replace(options, time_limit=TIME_LIMIT)
    caveat = _STORED_ONLY if origin is Origin.PARTIAL else None
    design = answer.designs[0]
    sheet = downloads.sheet_of(design, given)
    content = report_on_best(answer, levels, factors, options, sheet, caveat=caveat)
    return downloads.written_report(content, downloads.stem_of(design), sheet)
