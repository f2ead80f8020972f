"""A visitor's question: read from an address, and answered by the code of `best`."""

import asyncio
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from catalog.answers.effort import IdleEffort
from catalog.arrays.levels import parse_levels
from catalog.arrays.types import Levels
from catalog.experiments.best import Answer, GivenFactors, Question, answer, posed
from catalog.formats.factors.reading import typed_factors
from catalog.runtime.errors import BadInput
from catalog.store.reader import read_catalog
from catalog.web.addresses import Parameters, typed_slug, whole_number
from catalog.web.worker import NotComputing, Worker

# It gives searches some three seconds.
TIME_LIMIT = 8
MAX_TEXT = 4000
# What a design depends on, besides the levels and runs in its address.
OPTIONS = (
    "factors",
    "max_runs",
    "strength",
    "nearly",
    "interactions",
    "forbid",
    "block_count",
    "replicates",
)


class Site(NamedTuple):
    path: Path
    worker: Worker

    async def answer(self, question: Question) -> tuple[Answer, bool]:
        """The answer, and whether it is all that `best` would do: not where computing is off."""
        if not question.request.has_model:
            stored, is_final = await asyncio.to_thread(self.stored_answer, question)
            if is_final or (stored.designs and not self.worker.is_on):
                return stored, is_final
        key = (question.request, repr(question[1:]), self.path.stat().st_mtime_ns)
        return await self.worker.result(key, _computed, question, self.path), True

    def stored_answer(self, question: Question) -> tuple[Answer, bool]:
        effort = IdleEffort(TIME_LIMIT)
        with read_catalog(self.path) as catalog:
            return answer(question, catalog, effort), not effort.was_asked

    async def answer_if_allowed(self, question: Question) -> Answer | None:
        try:
            return (await self.answer(question))[0]
        except NotComputing:
            return None


def _computed(question: Question, path: Path) -> Answer:
    with read_catalog(path) as catalog:
        return answer(question, catalog)


def question_of(given: Parameters) -> Question:
    for name in OPTIONS:
        if len(given.get(name, "")) > MAX_TEXT:
            raise BadInput(f"{name} is longer than {MAX_TEXT:,} characters, the site's limit")
    factors, notes = _factors_of(given)
    block_count = whole_number(given, "block_count")
    question = posed(
        factors,
        runs=whole_number(given, "runs"),
        max_runs=whole_number(given, "max_runs"),
        strength=whole_number(given, "strength"),
        nearly=given.get("nearly", "") not in ("", "0"),
        interactions=given.get("interactions", "").strip() or None,
        forbid=[line for line in given.get("forbid", "").splitlines() if line.strip()],
        block_count=block_count,
        # Without blocks, replicates change only the sheet.
        replicates=(block_count and whole_number(given, "replicates")) or 1,
    )
    if "levels" in given and parse_levels(given["levels"]) != question.request.levels:
        raise BadInput("the factors do not have the levels that the address names")
    request = replace(question.request, time_limit=TIME_LIMIT)
    return Question(request, question.naming, (*notes, *question.notes))


def _factors_of(given: Parameters) -> tuple[GivenFactors, list[str]]:
    text = given.get("factors", "").strip() or given.get("levels", "").strip()
    if not text:
        raise BadInput("give your factors: a name and its values in each line, or level counts")
    return (text, []) if is_counts(text) else typed_factors(text)


def is_counts(text: str) -> bool:
    """Whether it has level counts or a name such as L18, and no names of factors."""
    has_name = re.search(r"[^\W\d_pPxX⁰¹²³⁴⁵⁶⁷⁸⁹]|^[pPxX]", text)
    return not has_name or bool(re.fullmatch(r"[Ll][ _-]?[0-9]+", text))


class Address(NamedTuple):
    """Where the design of a question is."""

    path: str
    options: dict[str, str]

    @classmethod
    def of(cls, levels: Levels, runs: int | None, given: Parameters) -> "Address":
        options = {name: given[name] for name in OPTIONS if given.get(name, "").strip()}
        if is_counts(options.get("factors", "")):
            options.pop("factors", None)
        if runs:
            options.pop("max_runs", None)
        return cls(f"/best/{typed_slug(levels)}" + f"/{runs}" * bool(runs), options)

    @property
    def query(self) -> str:
        return f"?{urlencode(self.options)}" * bool(self.options)

    def __str__(self) -> str:
        return self.path + self.query
