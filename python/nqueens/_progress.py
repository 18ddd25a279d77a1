"""Shows how far a long count has come."""

from __future__ import annotations

import contextlib
import sys
from typing import Callable, Iterator, Optional, Union

from ._program import Status

# True or False for a bar or none; or a function that takes the share that is done. None gives a bar
# in a terminal or a notebook.
Progress = Optional[Union[bool, Callable[[float], None]]]

CELLS = 30


@contextlib.contextmanager
def watching(progress: Progress) -> Iterator[Callable[[Status], None] | None]:
    if callable(progress):
        tell = progress
        yield lambda status: tell(status["progress"])
        return
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    width = 0

    # Notebooks know the carriage return, and no other control.
    def draw(status: Status) -> None:
        nonlocal width
        bar = ("#" * int(CELLS * status["progress"])).ljust(CELLS, ".")
        line = f"[{bar}] {int(100 * status['progress'])}%"
        if status["time_left"]:
            line += f", time left: {status['time_left']}"
        print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
        width = len(line)

    try:
        yield draw if progress else None
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)
