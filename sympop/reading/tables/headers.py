"""What the columns of a life table are called, and what its ages say."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from sympy import Rational

from analytic.errors import InputError, suggest

MEANINGS = {
    "x": "age",
    "l": "survivorship",
    "n": "counts",
    "P": "survival to the next age",
    "q": "mortality",
    "L": "person-years",
    "m": "births per female",
    "f": "row 1 of the matrix",
}
AMBIGUOUS = "S"
_SYMBOLS = {
    "x": "x",
    "lx": "l",
    "nx": "n",
    "ax": "n",
    "px": "P",
    "npx": "P",
    "gx": "P",
    "sx": AMBIGUOUS,
    "qx": "q",
    "nqx": "q",
    "mx": "m",
    "bx": "m",
    "fx": "f",
}
_WORDS = {
    "x": r"^(age(?!.specific)|alter|edad|âge|年齢|齢|x \()",
    "l": r"survivorship|proportion ?(surviving|alive)|生存曲線",
    "L": r"person.?years",
    "n": (
        r"(number|no\.?|n) ?(of)? ?(alive|surviv|indiv|living)|^(number|counts?|alive|survivors|"
        r"n)$|生存数|個体数"
    ),
    "P": r"survival|生存率",
    "q": r"mortality|死亡率",
    "m": r"fecundity|^fec\b|maternity|births?\b|daughters|offspring|natality|産子数|出生率|産卵数",
    "f": r"fertility|^fert\b|繁殖率",
    AMBIGUOUS: r"^surv\b",
}


def _symbol(text: str) -> str | None:
    bare = re.sub(r"[\s_(){}\[\]$\\.]", "", text)
    if re.fullmatch(r"(n|\d+)?Lx", bare):
        return "L"
    if re.fullmatch(r"(n|\d+)[Ff]x", bare):
        return "m"
    single = {"l": "l", "m": "m", "b": "m", "f": "f", "p": "P", "q": "q", "s": AMBIGUOUS}
    return _SYMBOLS.get(re.sub(r"^\d+(?=[pq])", "", bare.lower())) or single.get(bare.lower())


def meaning(header: str, chosen: Mapping[str, str]) -> str | None:
    """A column's symbol counts before its words: "Fertility (mx)" is births."""
    if header in chosen:
        return chosen[header]
    text = unicodedata.normalize("NFKC", header)
    inside = [*re.findall(r"\((\w{2,})\)", text), *re.split(r"[\s,]+", text)]
    symbols = {kind for piece in inside if len(piece) > 1 and (kind := _symbol(piece))}
    if (whole := _symbol(text)) or symbols:
        # Two symbols are a product, such as "lx mx".
        return whole or (symbols.pop() if len(symbols) == 1 else None)
    spaced = text.lower().replace("_", " ")
    return next((kind for kind, pattern in _WORDS.items() if re.search(pattern, spaced)), None)


def unit(header: str) -> int:
    """What a column of rates is out of: 100 for "qx (%)", 1,000 for "births per 1,000"."""
    words = {"%": 100, "cent": 100, "hundred": 100, "‰": 1000, "mil": 1000, "thousand": 1000}
    if match := re.search(
        r"(?i)(?:per|/|pro) ?(1(?:[,.' ]?0){2,6})(?!\d)|^(10{2,5}) ?[a-z]", header
    ):
        return int(re.sub(r"\D", "", match[1] or match[2]))
    found = re.search(r"[%‰]|(?<=per) ?(?:cent|hundred|mil|thousand)", header.lower())
    return words[found[0].strip()] if found else 1


def read_choices(given: Mapping[str, str] | None) -> dict[str, str]:
    """The user's own word on columns, such as {"Sx": "nx"}; "skip" leaves one out."""
    found = {}
    for header, word in (given or {}).items():
        kind = "" if word == "skip" else meaning(word, {})
        if kind is None or kind == AMBIGUOUS:
            raise InputError(
                f"{word!r} is not a kind of column. "
                f"{suggest(word, ['x', 'lx', 'nx', 'Px', 'qx', 'Lx', 'mx', 'fx', 'skip'])}"
            )
        found[header] = kind
    return found


@dataclass(frozen=True)
class Ages:
    """`first` is in steps. `split_infants` says that the first class comes as 0 and then 1–4."""

    first: int
    width: Rational
    is_open: bool
    split_infants: bool
    has_classes: bool


def read_ages(cells: Sequence[str], numbers: Sequence[int]) -> Ages:
    starts, is_open = [], False
    for cell, line in zip(cells, numbers, strict=True):
        match = re.fullmatch(
            r"(?i)([≥>]=?|<|under)?\s*\[?(\d+(?:[.,]\d+(?![\d)]*\)))?)\s*(?:(?:-|to|~|〜|"
            r",)\s*\d+(?:[.,]\d+)?\)?|(\+|and (?:over|older)|以上))?\s*(?:y\w*|歳)?",
            cell,
        )
        if not match or is_open:
            cause = (
                "only the last class can be open" if match else "it should be like 3, 5-9 or 85+"
            )
            raise InputError(f"line {line}: the age {cell!r} cannot be read; {cause}.")
        below = (match[1] or "").lower() in ("<", "under")
        starts.append(Rational(0 if below else match[2].replace(",", ".")))
        # After the age 2, ">2" is the next class.
        if match[1] == ">" and len(starts) > 2 and starts[-1] < 2 * starts[-2] - starts[-3]:
            starts[-1] = 2 * starts[-2] - starts[-3]
        is_open = bool(match[3] or (match[1] and not below))
    gaps = [b - a for a, b in pairwise(starts)]
    split = len(gaps) > 2 and starts[:2] == [0, 1] and gaps[0] + gaps[1] == gaps[2] > 2
    gaps = gaps[2:] if split else gaps
    if not gaps:
        raise InputError("a life table needs at least two ages.")
    for gap, line in zip(gaps, numbers[len(numbers) - len(gaps) :], strict=True):
        if gap != gaps[0] or gap <= 0:
            raise InputError(f"line {line}: the ages must rise in equal steps.")
    first = starts[0] / gaps[0]
    if not first.is_Integer:
        raise InputError(f"line {numbers[0]}: the first age must be a whole number of steps.")
    return Ages(
        int(first),
        gaps[0],
        is_open,
        split,
        any(re.search(r"\d\s*(-|to)\s*\d", cell) for cell in cells),
    )
