"""Work on this machine. Arguments mean what the command line's flags do."""

from __future__ import annotations

import json
import subprocess
import tempfile
from typing import Generator, Iterable, NamedTuple

from ._program import File, Square, board_words, conclude, flags, run, running
from ._progress import Progress, watching


class Estimate(NamedTuple):
    """The time of a count, and its 95% range."""

    seconds: float
    low_seconds: float
    high_seconds: float


def count(
    n: int | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
    board: File | None = None, unique: bool = False, cut: str | None = None,
    threads: int | None = None, gpus: str | None = None, memory: str | None = None,
    verify: float | None = None, db: File | None = None, fresh: bool = False,
    progress: Progress = None,
) -> int:
    """The number of solutions. After an interruption, the same call resumes a long count."""
    words = board_words(n, queens, blocks, board) + flags(
        unique=unique, cut=cut, threads=threads, gpus=gpus, memory=memory, verify=verify, db=db,
        fresh=fresh)
    with watching(progress) as watch:
        return int(run(["count", *words], watch))


def solutions(
    n: int | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
    board: File | None = None, unique: bool = False, limit: int | None = None,
) -> Generator[tuple[int, ...], None, None]:
    """Each solution as the column of each row's queen. They are found as they are asked for."""
    words = board_words(n, queens, blocks, board) + flags(unique=unique, limit=limit)
    with tempfile.TemporaryFile("w+", encoding="utf-8") as messages:
        with running(["solutions", *words], subprocess.PIPE, messages) as process:
            for line in process.stdout or ():
                yield tuple(map(int, line.split()))
            code = process.wait()
        messages.seek(0)
        conclude(code, messages.read().splitlines())


def estimate(
    n: int | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
    board: File | None = None, cut: str | None = None, threads: int | None = None,
    gpus: str | None = None, memory: str | None = None,
) -> Estimate:
    """How long a count would take here, from a sample of up to 45 seconds."""
    words = board_words(n, queens, blocks, board) + flags(
        cut=cut, threads=threads, gpus=gpus, memory=memory)
    found = json.loads(run(["estimate", "--json", *words]))
    return Estimate(*(float(found[field]) for field in Estimate._fields))
