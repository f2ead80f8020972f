"""The pages that answer an experimenter: the sizes worth considering, and one array."""

import asyncio
from dataclasses import replace

from catalog.arrays.levels import format_levels
from catalog.experiments.posing import Question
from catalog.experiments.run_sheets import check_sheet_size
from catalog.reports.answer import Answer, size_reason
from catalog.reports.design import Design, facts, is_record, what_it_estimates
from catalog.reports.phrases import per_replicate
from catalog.reports.surfaces import shown_efficiency
from catalog.reports.verdicts.verdict import headline
from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.reader import read_catalog
from catalog.store.record_text import shipped_of
from catalog.web.addresses import Parameters, whole_number
from catalog.web.finding import Page
from catalog.web.objects import array_page
from catalog.web.questions import Address, Site, question_of

# Smaller, nearly orthogonal sizes are worked out when the answer has this many times the runs needed.
_OVERSIZED = 1.5
_STORED_SIZES_READ = 40


async def sizes_page(site: Site, given: Parameters) -> Page:
    try:
        question = await question_of(given)
    except BadInput:
        # A budget that only an array which is not orthogonal could meet is no mistake.
        question = await question_of({**given, "nearly": "1"})
        given = {**given, "nearly": "1"}
    request, levels = question.request, question.request.levels
    replicates, notes = whole_number(given, "replicates") or 1, list(question.notes)
    check_sheet_size(replicates, 1, len(levels))
    if replicates > 1:
        notes.append(per_replicate(replicates))
    main = await site.answer_if_allowed(question)
    cards: dict[int, Page] = {}
    if main:
        _add_cards(cards, main, question, given)
        notes += [note for note in main.notes if note not in notes]
    found = main.designs[0].runs if main and main.designs else None
    is_large = not found or (not request.runs and found > _OVERSIZED * request.needed_runs)
    nearly = {**given, "nearly": "1"}
    if is_large and not request.nearly:
        try:
            if other := await site.answer_if_allowed(await question_of(nearly)):
                _add_cards(cards, other, question, nearly)
        except BadInput:
            pass  # the model is past the limits of that search
    is_plain = not (
        request.power
        or request.quadratic
        or request.interactions
        or request.forbidden
        or request.included
        or request.parts > 1
    )
    for design in await asyncio.to_thread(_stored_designs, site, question) if is_plain else ():
        address = Address.of(levels, design.runs, {**given, "nearly": ""})
        cards.setdefault(design.runs, _card(design, address))
    most = request.runs or request.max_runs
    for runs, card in cards.items():
        card["over_budget"] = bool(most and runs > most)
    return {
        "levels": format_levels(levels),
        "factors": [
            {"name": name, "values": list(values)}
            for name, values in zip(*question.naming, strict=True)
        ],
        "notes": notes,
        "status": main.status if main else "unknown",
        "reason": main.reason if main else None,
        **(main._verdict_as_json() if main else {}),
        "sizes": [cards[runs] for runs in sorted(cards)],
        "offers_nearly": not is_large and not request.nearly and (found or 0) > request.least_runs,
    }


def _add_cards(
    cards: dict[int, Page], answer: Answer, question: Question, given: Parameters
) -> None:
    """The answer's own design, and the other sizes that it compared."""
    levels, is_first = question.request.levels, not cards
    for design in answer.designs:
        card = _card(design, Address.of(levels, question.request.runs, given))
        cards.setdefault(design.runs, card | {"recommended": is_first, "good_value": not is_first})
    for runs, efficiency in answer.sizes:
        finding = answer.designs[0]._finding
        if efficiency < 1 or finding.model.quadratic:
            kind = "for curvature" if finding.model.quadratic else "nearly orthogonal"
            words = {"kind": kind, "facts": f"D-efficiency {shown_efficiency(efficiency, finding)}"}
            address = str(Address.of(levels, runs, given))
            cards.setdefault(
                runs, {"runs": runs, "url": address, "d_efficiency": efficiency} | words
            )


def _card(design: Design, address: Address) -> Page:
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
    """The two smallest stored sizes, and the first of each higher strength."""
    request = question.request
    levels = request.family.levels
    with read_catalog(site.path) as catalog:
        strengths = {row.runs: row.strength for row in catalog.records_of(levels)}
        for runs in catalog.sizes_of(levels)[:_STORED_SIZES_READ]:
            strengths |= {row.runs: row.strength for row in catalog.designs(levels, runs, 0, 1)}
    # Without the catalog's word for their strength, only the smallest are of interest.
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
    return answer.as_json() | {"seed": None, "output": None}


async def requested_design(site: Site, given: Parameters) -> Design:
    return (await _found(site, await question_of(given)))[0].designs[0]


async def _found(site: Site, question: Question) -> tuple[Answer, bool]:
    answer, is_final = await site.answer(question)
    if not answer.designs:
        raise CatalogError(answer.reason)
    return answer, is_final


async def best_page(site: Site, given: Parameters) -> Page:
    question = await question_of(given)
    answer, is_final = await _found(site, question)
    design = answer.designs[0]
    address = Address.of(question.request.levels, question.request.runs, given)
    page = await asyncio.to_thread(array_page, design)
    return page | {
        "kind": "Record" if is_record(design) else "Best array",
        "url": address.path,
        "query": address.query,
        "options": address.options,
        "values": [list(values) for values in design._naming.values],
        "size_reason": size_reason(answer),
        "is_final": is_final,
    }
