"""Runs the program, which does all the work and judges all input."""

from __future__ import annotations

import contextlib
import json
import operator
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import IO, Any, Callable, Iterable, Iterator, Mapping, Tuple, Union

PROGRAM = str(Path(__file__).parent / "bin" / "nqueens")

# A row and a column from 0, or a name such as "b4".
Square = Union[Tuple[int, int], str]
File = Union[str, "os.PathLike[str]"]
Status = Mapping[str, Any]


class Error(Exception):
    """A failure, or a check that did not hold, in the program's words."""


class InputError(Error, ValueError):
    """Input that the program refused."""


def main() -> None:
    """The `nqueens` command."""
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores them, and exec keeps that.
        signal.signal(number, signal.SIG_DFL)
    os.execv(PROGRAM, ["nqueens", *sys.argv[1:]])


def flags(**values: object) -> list[str]:
    """Leaves out None and False."""
    words = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words += [flag, os.fspath(value) if isinstance(value, os.PathLike) else str(value)]
    return words


def board_words(
    n: int | None, queens: Iterable[Square], blocks: Iterable[Square], board: File | None
) -> list[str]:
    words = [] if n is None else [str(operator.index(n))]
    for flag, squares in (("--queen", queens), ("--block", blocks)):
        for square in squares:
            words += [flag, square if isinstance(square, str) else ",".join(map(str, square))]
    return words + flags(board=board)


@contextlib.contextmanager
def running(
    words: list[str], stdout: IO[str] | int, stderr: IO[str] | int,
    environment: Mapping[str, str] | None = None,
) -> Iterator[subprocess.Popen[str]]:
    """However the block is left, the process has ended."""
    with subprocess.Popen(
        [PROGRAM, *words], stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr,
        encoding="utf-8", errors="replace", env={**os.environ, **(environment or {})},
    ) as process:
        try:
            yield process
        finally:
            try:
                process.terminate()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(3)
            finally:
                process.kill()
                process.wait()


def conclude(code: int, messages: list[str]) -> None:
    """Raises the program's error, and passes its warnings on."""
    for line in messages if code == 0 else messages[:-1]:
        warnings.warn(line, stacklevel=4)
    if code != 0:
        cause = messages[-1] if messages else f"the program ended with status {code}"
        raise (InputError if code == 2 else Error)(cause.replace("nqueens: ", "", 1))


def run(
    words: list[str], watch: Callable[[Status], None] | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Returns the standard output."""
    messages = []
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        words = words + flags(progress_json=watch is not None)
        with running(words, output, subprocess.PIPE, environment) as process:
            for line in process.stderr or ():
                if watch is not None and line.startswith("{"):
                    watch(json.loads(line))
                else:
                    messages.append(line.rstrip())
            conclude(process.wait(), messages)
        output.seek(0)
        return output.read()
