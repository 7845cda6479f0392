"""A report: the model as it was read, and then a section for each quantity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.derivation import equation, listing, say
from analytic.errors import InputError, SympopError, UndefinedError
from sympop import requests
from sympop.quantities import QUANTITIES, Quantity
from sympop.rendering.data import DataWriter, plain_value
from sympop.rendering.document import Block, Equations, Heading, Paragraph, Row
from sympop.rendering.output import Document
from sympop.rendering.results import Showing, definitions_of
from sympop.result import Result, checked_digits

if TYPE_CHECKING:
    from sympop.models.base import Model


@dataclass
class _Section:
    """Results with their values, and why any of them could not be given."""

    quantity: Quantity
    results: list[tuple[Result, Any]] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)


class Report(Document):
    """Made by `Model.report`. A quantity that is undefined is reported so, with the reason."""

    def __init__(
        self, model: Model, quantities: Iterable[str | Result], steps: bool = False, digits: int = 5
    ) -> None:
        self._model, self._style = model, model._style()
        self._steps, self._digits = steps, checked_digits(digits)
        self._sections = [section for wanted in quantities for section in self._answer(wanted)]

    def _answer(self, wanted: str | Result) -> Iterator[_Section]:
        if isinstance(wanted, Result):
            yield self._section(QUANTITIES[wanted.quantity], lambda: [wanted], ())
        elif wanted == "all":
            for quantity in requests.available(self._model):
                if not quantity.needs_arguments and quantity.name not in self._model._not_in_all:
                    yield self._section(*requests.answer(self._model, quantity.name), (InputError,))
        else:
            yield self._section(*requests.answer(self._model, wanted), ())

    def _section(
        self, quantity: Quantity, results: Any, excused: tuple[type[SympopError], ...]
    ) -> _Section:
        section = _Section(quantity)
        try:
            for result in results():
                _ = result.formula
                try:
                    section.results.append((result, result._shown_value(self._digits)))
                except UndefinedError as error:
                    section.results.append((result, None))
                    section.reasons.append(str(error))
        except SympopError as error:
            if not isinstance(error, (UndefinedError, *excused)):
                raise
            section.reasons.append(str(error))
        return section

    def _opening(self) -> list[Block]:
        model = self._model
        blocks: list[Block] = [Heading(model.name or "Model", 1)]
        if model.source:
            blocks.append(Paragraph(f"Source: {model.source}"))
        blocks += model._statement()
        values = [
            say("{} (an array of {})", s, x.size) if isinstance(x, np.ndarray) else equation(s, x)
            for s in model._symbols
            if (x := model._values.get(s)) is not None
        ]
        assumed = [
            *model._domain.relations,
            *(say("{} real", s) for s in model._symbols if s in model._domain.real),
        ]
        stages: list[object] = [f"{k + 1} {name}" for k, name in enumerate(model.stages)]
        facts = {
            "Values": listing(values),
            "Assumed": listing(assumed),
            "Stages": listing(stages, "; "),
            "Time step": model.step,
        }
        blocks += [Paragraph(say("{}: {}.", key, fact)) for key, fact in facts.items() if fact]
        return blocks + [Paragraph(f"Notice: {notice}") for notice in model.notices]

    def _blocks(self) -> list[Block]:
        blocks = self._opening()
        showing = Showing(self._steps, self._digits, self._model.stages)
        for section in self._sections:
            body = showing.blocks(section.results) + list(
                map(Paragraph, dict.fromkeys(section.reasons))
            )
            if body:
                blocks += [Heading(section.quantity.title), *body]
        return blocks

    def _data(self) -> dict[str, Any]:
        model, writer = self._model, DataWriter(self._style)
        statement = (block for block in model._statement() if isinstance(block, Equations))
        quantities = []
        results = [result for section in self._sections for result, _ in section.results]
        for section in self._sections:
            reason = {"undefined": " ".join(dict.fromkeys(section.reasons))}
            for result, value in section.results:
                data = writer.result(result, value, self._steps, self._digits)
                quantities.append(data | (reason if value is None and section.reasons else {}))
            if section.reasons and not section.results:
                quantities.append({"quantity": section.quantity.name, "value": None, **reason})
        return {
            "model": {
                "name": model.name,
                "source": model.source,
                "equations": [writer.row(row) for block in statement for row in block.rows],
                "values": {name: plain_value(x) for name, x in model.values.items()},
                "stages": list(model.stages),
                "step": model.step,
                "notices": list(model.notices),
            },
            "quantities": quantities,
            "definitions": [writer.row(Row(pair)) for pair in definitions_of(results)],
        }

    def __repr__(self) -> str:
        return str(self)
