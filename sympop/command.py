"""The `sympop` command. Heavy modules are imported where they are used, so that help is quick."""

from __future__ import annotations

import io
import os
import re
import sys
import textwrap
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import sympop
from analytic.errors import InputError, SympopError, SympopWarning, brief
from sympop.quantities import by_subject

if TYPE_CHECKING:
    from sympop.models.base import Model
    from sympop.rendering.output import Document

app = typer.Typer(
    help="Closed forms, steps and LaTeX for structured population models.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Source = Annotated[str, typer.Argument(metavar="MODEL", help="A model file, or an example's name.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Give a parameter a value.")
]
Fixed = Annotated[
    list[str] | None,
    typer.Option("--fix", metavar="NAME", help="Treat a parameter as its number in formulas."),
]
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="FORMAT", help="text, latex, markdown or json."),
]
Output = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write a file; its ending sets the format."
    ),
]


def _quantity_help() -> str:
    paragraphs = ["A QUANTITY is `all`, or one of these. Arguments follow a colon: sensitivity:P."]
    for subject, names in by_subject().items():
        lines = textwrap.wrap("  ".join(names), 74, break_on_hyphens=False)
        paragraphs.append("\n".join([f"\b\n{subject}", *(f"  {line}" for line in lines)]))
    return "\n\n".join(paragraphs)


def _items(options: list[str] | None) -> list[str]:
    from sympop.reading.matrix_text import split_outside_brackets

    return [item for option in options or [] for item in split_outside_brackets(option, ",")]


def _load(source: str, settings: list[str] | None, fixed: list[str] | None) -> Model:
    """The model, with the values of --set and --fix."""
    model, values = sympop.load(source), {}
    fixes = _items(fixed)
    for setting in [*_items(settings), *(item for item in fixes if "=" in item)]:
        name, sign, value = setting.partition("=")
        if not sign:
            raise InputError(f"--set {setting}: write NAME=VALUE, with a point in decimals.")
        values[name] = value
    model = model.at(values) if values else model
    return model.fix(*(item.partition("=")[0] for item in fixes)) if fixes else model


def _deliver(document: Document, format: str, output: str | None) -> None:
    if output is None:
        sys.stdout.write(getattr(document, format)())
    else:
        document.save(output, format)
        print(f"Wrote {output}", file=sys.stderr)


@app.command(epilog=_quantity_help())
def derive(
    source: Source,
    quantities: Annotated[list[str] | None, typer.Argument(metavar="[QUANTITY]...")] = None,
    settings: Settings = None,
    fixed: Fixed = None,
    kept: Annotated[
        list[str] | None,
        typer.Option("--keep", metavar="NAME", help="Keep this as a symbol, and fix the rest."),
    ] = None,
    steps: Annotated[
        bool | None, typer.Option(help="Show the derivation. A .tex file has it by default.")
    ] = None,
    numbers: Annotated[bool, typer.Option(help="Give values beside the formulas.")] = True,
    digits: Annotated[int, typer.Option(metavar="N", help="Significant digits to print.")] = 5,
    format: Format = None,
    output: Output = None,
) -> None:
    """Derive a model's formulas, with their steps and values."""
    from sympop.rendering.output import choose_format

    format = choose_format(format, output)
    model = _load(source, settings, fixed)
    model = model.keep(*_items(kept)) if kept else model
    model = model if numbers else model.without_values()
    if model.values and (missing := [p for p in model.parameters if p not in model.values]):
        raise InputError(
            f"{source}: there is no value for {brief(missing)}. Give one under [values] or with "
            f"--set {missing[0]}=…, or ask for the formulas alone with --no-numbers."
        )
    if steps is None:
        steps = format == "latex" and output is not None
    _deliver(model.report(*quantities or (), steps=steps, digits=digits), format, output)


@app.command()
def check(
    source: Source,
    work: Annotated[
        str,
        typer.Argument(
            metavar="WORK", help="A file, a formula in quotes, or - for standard input."
        ),
    ],
    settings: Settings = None,
    fixed: Fixed = None,
    format: Format = None,
    output: Output = None,
) -> None:
    """Check a derivation done by hand. Exits with 1 unless every claim is proved or agrees."""
    from sympop.reading.files import decode
    from sympop.rendering.output import choose_format

    format = choose_format(format, output)
    model = _load(source, settings, fixed)
    is_file = os.path.exists(work) or re.fullmatch(r"[^=<>\n]*\.[A-Za-z]{1,8}", work)
    given = decode(sys.stdin.buffer.read())[0] if work == "-" else Path(work) if is_file else work
    report = sympop.check(model, given)
    _deliver(report, format, output)
    raise typer.Exit(0 if report.passed else 1)


@app.command()
def examples(
    name: Annotated[str | None, typer.Argument(help="Print this example's model file.")] = None,
) -> None:
    """List the example models, or print one to start your own from."""
    from sympop.reading.loading import example_text

    if name:
        sys.stdout.write(example_text(name))
        return
    for example in sympop.examples():
        print(f"{example:19} {sympop.load(example).name}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    with warnings.catch_warnings():
        # Reports carry these as notices.
        warnings.simplefilter("ignore", SympopWarning)
        try:
            app(prog_name="sympop")
        except SympopError as error:
            print(f"sympop: {error}", file=sys.stderr)
            sys.exit(2)
