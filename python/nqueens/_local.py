"""Work on this machine. Arguments mean what the command line's flags do."""

from __future__ import annotations

import contextlib
import json
from typing import Any, Generator, Iterable, NamedTuple

from ._program import run, stream
from ._progress import Progress, watching
from ._words import Board, File, Files, Sizes, Square, Symbols, answer_in, asking


class Estimate(NamedTuple):
    """The time of a count, and its 95% range."""

    seconds: float
    low_seconds: float
    high_seconds: float


def count(
    n: Sizes | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
    board: Board | None = None, symbols: Symbols | None = None, layout: str | None = None, origin: int | None = None,
    unique: bool = False, three_d: bool = False, unordered: bool = False, first_square: Square | None = None,
    by_column: bool = False, by_square: bool = False, fixed_by: str | None = None, method: str | None = None,
    cut: str | None = None, chunk: int | None = None, row_set: int | None = None, white_rows: int | None = None,
    kernel: str | None = None, threads: int | None = None, gpus: str | None = None, emulate_gpus: int | None = None,
    memory: str | None = None,
    verify: float | None = None, db: File | None = None, ledger: File | None = None,
    shard: tuple[int, int] | None = None, from_ledgers: Files = (), without: Files = (), name: str | None = None,
    fresh: bool = False, timeout: float | None = None, progress: Progress = None,
) -> Any:
    """The number of solutions; by column a list of them, and by square a list of rows.

    A range, or a file of several boards, gives a list of such answers. After an interruption or a
    timeout, the same call resumes a long count.
    """
    options = dict(locals(), json=True, grace=0)
    del options["timeout"], options["progress"]
    with watching(progress) as watch:
        return answer_in(json.loads(run(asking("count", **options), watch, timeout)))


def solutions(
    n: Sizes | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
    board: Board | None = None, symbols: Symbols | None = None, layout: str | None = None, origin: int | None = None,
    unique: bool = False, three_d: bool = False, unordered: bool = False, first_square: Square | None = None,
    limit: int | None = None,
) -> Generator[tuple[int, ...], None, None]:
    """Each solution as the column of each row's queen. They are found as they are asked for."""
    with contextlib.closing(stream(asking("solutions", **locals()))) as lines:
        for line in lines:
            yield tuple(map(int, line.split()))


def estimate(
    n: int | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
    board: Board | None = None, symbols: Symbols | None = None, layout: str | None = None, origin: int | None = None,
    unique: bool = False, three_d: bool = False, unordered: bool = False, first_square: Square | None = None,
    by_column: bool = False, by_square: bool = False, fixed_by: str | None = None, method: str | None = None,
    cut: str | None = None, chunk: int | None = None, row_set: int | None = None, white_rows: int | None = None,
    kernel: str | None = None, threads: int | None = None, gpus: str | None = None, emulate_gpus: int | None = None,
    memory: str | None = None,
) -> Estimate:
    """How long a count would take here, from a sample of up to 45 seconds."""
    command = asking("estimate", **locals(), json=True)
    found = json.loads(run(command))
    return Estimate(*[float(found[field]) for field in Estimate._fields])
