"""Progress through long work. Whoever shows it registers here; by default nothing is shown."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager
from typing import TypeVar

T = TypeVar("T")
QUIET_SECONDS = 1.5

# From a description and a total, a context that gives a function to call with the count so far.
Display = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]
displays: list[Display] = []


def progress(items: Collection[T], description: str) -> Iterator[T]:
    """The items. Once they have taken a while, the display is opened, unless it is in use."""
    numbered, started = enumerate(items, 1), time.monotonic()
    for _, item in numbered:
        yield item
        if displays and time.monotonic() - started > QUIET_SECONDS:
            break
    else:
        return
    display = displays.pop()
    try:
        with display(description, len(items)) as update:
            for count, item in numbered:
                yield item
                update(count)
    finally:
        displays.append(display)
