"""Rows as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np


def _cell(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _cell(
            ("; " if value.ndim > 1 else " ").join(str(_cell(x)).lstrip("'") for x in value)
        )
    # A spreadsheet would run text that starts like a formula.
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@") and value.strip():
        return "'" + value
    return value.item() if isinstance(value, np.generic) else value


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """A vector goes into one cell, with spaces; a matrix has semicolons between its rows."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(x) for x in row] for row in rows)
    return text.getvalue()
