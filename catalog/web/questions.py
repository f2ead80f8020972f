"""Reading a visitor's request from an address or a form, and answering it as `best` does."""

import asyncio
import re
from collections.abc import Hashable
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from catalog.answers.effort import IdleEffort
from catalog.arrays.levels import parse_levels
from catalog.arrays.types import Levels
from catalog.experiments.best import answer
from catalog.experiments.options import Options
from catalog.experiments.posing import Question, posed
from catalog.experiments.typed_levels import is_a_name
from catalog.formats.factors.factor_file import FactorFile
from catalog.formats.factors.reading import typed_factor_file
from catalog.reports.answer import Answer
from catalog.runtime.errors import BadInput
from catalog.store.reader import read_catalog
from catalog.web.addresses import Parameters, typed_slug, whole_number
from catalog.web.fields import check_length, fields_of, options_in
from catalog.web.worker import NotComputing, Worker

# In seconds, as for `--time-limit`. Searches get about three of them.
TIME_LIMIT = 8
# What a design depends on, besides the levels and runs in its address.
OPTIONS = ("factors", *(field.name for field in fields_of("best")))


class Origin(Enum):
    """Where the site's answer comes from."""

    STORED = auto()  # the catalog has all that `best` would give
    COMPUTED = auto()  # by the worker, as `best` does with the site's time limit
    PARTIAL = auto()  # the catalog alone, because computing is off; `best` may find more


class Site(NamedTuple):
    """The catalog that is served, and the worker that computes what it lacks."""

    path: Path
    worker: Worker

    async def answer(self, question: Question) -> tuple[Answer, Origin]:
        """The answer from the catalog if that suffices, and otherwise from the worker."""
        if found := await asyncio.to_thread(self._answer_without_worker, question):
            return found
        key = await asyncio.to_thread(self._key_of, question)
        return await self.worker.result(key, _computed, question, self.path), Origin.COMPUTED

    def _answer_without_worker(self, question: Question) -> tuple[Answer, Origin] | None:
        if question.request.demands.has_model:
            return None
        stored, is_final = self.stored_answer(question)
        if is_final:
            return stored, Origin.STORED
        if stored.designs and not self.worker.is_on:
            return stored, Origin.PARTIAL
        return None

    def _key_of(self, question: Question) -> Hashable:
        """The key under which the worker keeps an answer, until the catalog changes."""
        return question.request, repr(question[1:]), self.path.stat().st_mtime_ns

    def stored_answer(self, question: Question) -> tuple[Answer, bool]:
        """The answer without any search, and whether it is final: `best` would not search either."""
        effort = IdleEffort(TIME_LIMIT)
        with read_catalog(self.path) as catalog:
            return answer(question, catalog, effort), not effort.was_asked

    async def answer_if_allowed(self, question: Question) -> Answer | None:
        """The answer; None if it is not stored and computing is off."""
        try:
            return (await self.answer(question))[0]
        except NotComputing:
            return None


def _computed(question: Question, path: Path) -> Answer:
    """The worker's task for `/ask` and `/best`."""
    # `--time-limit` also searches past a record, so a report's command gives the same answer.
    request = replace(question.request, searches_past_records=True)
    with read_catalog(path) as catalog:
        # The other cores stay free for the pages.
        return answer(question._replace(request=request), catalog, cores=1)


async def question_of(given: Parameters) -> Question:
    """The question in these fields. It is read in a thread, since that takes longer for more text."""
    return await asyncio.to_thread(_read_question, given)


class Typed(NamedTuple):
    """What a visitor has typed, as the command would get it."""

    levels: str | None
    factors: FactorFile | None
    options: Options


def typed_in(given: Parameters) -> Typed:
    check_length(given, "factors")
    text = given.get("factors", "").strip() or given.get("levels", "").strip()
    if not text:
        raise BadInput("give your factors: a name and its values in each line, or level counts")
    options = options_in(given, "best", runs=whole_number(given, "runs"))
    if is_counts(text):
        return Typed(text, None, options)
    name, factors = _name_and_factors(text)
    return Typed(name, typed_factor_file(factors), options)


def _read_question(given: Parameters) -> Question:
    levels, factors, options = typed_in(given)
    question = posed(factors, options, levels) if factors else posed(levels or "", options)
    if "levels" in given and parse_levels(given["levels"]) != question.request.levels:
        raise BadInput("the factors do not have the levels that the address names")
    request = replace(question.request, time_limit=TIME_LIMIT)
    return question._replace(request=request)


def _name_and_factors(text: str) -> tuple[str | None, str]:
    """Split the text into an array's name such as L18, if the first line is one, and the factors."""
    first, _, rest = text.partition("\n")
    return (first, rest) if rest and is_a_name(first) else (None, text)


def is_counts(text: str) -> bool:
    """Whether the text is level counts or an array's name such as L18, and names no factors."""
    has_name = re.search(r"[^\W\d_pPxX⁰¹²³⁴⁵⁶⁷⁸⁹]|^[pPxX]", text)
    return not has_name or is_a_name(text)


class Address(NamedTuple):
    """The address of a question's design: a path with its levels and runs, and its other options."""

    path: str
    options: dict[str, str]

    @classmethod
    def of(cls, levels: Levels, runs: int | None, given: Parameters) -> "Address":
        options = {name: given[name] for name in OPTIONS if given.get(name, "").strip()}
        if is_counts(options.get("factors", "")):
            options.pop("factors", None)
        if runs:
            options.pop("max_runs", None)
        path = f"/best/{typed_slug(levels)}"
        return cls(f"{path}/{runs}" if runs else path, options)

    @property
    def query(self) -> str:
        return f"?{urlencode(self.options)}" if self.options else ""

    def __str__(self) -> str:
        return self.path + self.query
