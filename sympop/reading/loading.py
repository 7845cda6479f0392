"""Finding a model by an example's name or a file's path."""

from __future__ import annotations

import os
from importlib.resources import files
from pathlib import Path

from analytic.errors import InputError, suggest
from sympop.formulas.reader import located
from sympop.models.base import Model
from sympop.models.general_leslie import GeneralLeslie
from sympop.reading.files import decode, read_bytes
from sympop.reading.model_file import parse_model

_EXAMPLES = files("sympop") / "published"
GENERAL_LESLIE = "general-leslie"


def examples() -> list[str]:
    """The names of the models that come with sympop."""
    shipped = (file.name for file in _EXAMPLES.iterdir() if file.name.endswith(".toml"))
    return sorted([GENERAL_LESLIE, *(name.removesuffix(".toml") for name in shipped)])


def example_text(name: str) -> str:
    """An example's model file."""
    if name == GENERAL_LESLIE:
        raise InputError(f"{name} has no model file, since its number of ages is a symbol.")
    if name not in examples():
        raise InputError(f"There is no example {name!r}. {suggest(name, examples())}")
    return (_EXAMPLES / f"{name}.toml").read_text("utf-8")


def load(source: str | os.PathLike[str]) -> Model:
    """Read a model file, or an example by name. A file of that name comes first.

    >>> load("spotted-owl").parameters
    ('m', 'l_a', 'a', 'P')
    """
    name = os.fspath(source)
    if os.path.exists(name) and not (os.path.isdir(name) and name in examples()):
        with located(name):
            text, notices = decode(read_bytes(Path(name)))
            return parse_model(text)._from_file(Path(name).stem, notices)
    if name == GENERAL_LESLIE:
        return GeneralLeslie()
    if name in examples():
        return parse_model(example_text(name))
    raise InputError(f"{name} is neither a file nor an example. {suggest(name, examples())}")
