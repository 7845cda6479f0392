"""Progress bars, which are shown only where standard error is a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING

from numeric.progress import QUIET_SECONDS

if TYPE_CHECKING:
    from rich.progress import Progress

_lock = threading.Lock()


def _is_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


@cache
def _display() -> Progress:
    """A terminal can have one live display, so work within work adds a line to it."""
    from rich.console import Console
    from rich.progress import Progress

    return Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)


@contextmanager
def progress_bar(description: str, total: int | None) -> Iterator[Callable[[int], None]]:
    if not _is_terminal():
        yield lambda _: None
        return
    with _lock:
        display = _display()
        task = display.add_task(description, total=total)
        display.start()
    try:
        yield lambda count: display.update(task, completed=count)
    finally:
        with _lock:
            if len(display.tasks) == 1:
                display.stop()
            display.remove_task(task)


@contextmanager
def waiting(description: str) -> Iterator[None]:
    """For work whose length is not known. It is shown once it has taken a while."""
    with ExitStack() as stack:
        if _is_terminal():
            shown = stack.enter_context(ExitStack())
            timer = threading.Timer(
                QUIET_SECONDS, shown.enter_context, [progress_bar(description, None)]
            )
            timer.start()
            stack.callback(timer.join)
            stack.callback(timer.cancel)
        yield
