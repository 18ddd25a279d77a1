"""Runs the program, which does all the work and judges all input."""

from __future__ import annotations

import contextlib
import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any, Callable, Generator, Iterator, Mapping, NamedTuple

BUNDLED = Path(__file__).parent / "bin" / "nqueens"

Status = Mapping[str, Any]


class Error(Exception):
    """A failure, or a check that did not hold, in the program's words."""


class InputError(Error, ValueError):
    """Input that the program refused."""


class Timeout(Error, TimeoutError):
    """The work was stopped, since its time was up."""


class Command(NamedTuple):
    words: list[str]
    input: str = ""
    environment: Mapping[str, str] = {}


def main() -> None:
    """The `nqueens` command."""
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores them, and exec keeps that.
        signal.signal(number, signal.SIG_DFL)
    os.execv(BUNDLED, ["nqueens", *sys.argv[1:]])


def find_program() -> str:
    named = os.environ.get("NQUEENS_PROGRAM")
    found = shutil.which(named) if named else shutil.which(str(BUNDLED)) or shutil.which("nqueens")
    if found is None:
        raise Error(f"NQUEENS_PROGRAM is {named}, which is no program" if named else
                    "the program nqueens is not on the PATH; build it with ./run, and name it in NQUEENS_PROGRAM")
    return str(found)


def start(command: Command) -> subprocess.Popen[str]:
    """The process ends by itself if this one does."""
    try:
        return subprocess.Popen(
            [find_program(), *command.words], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            encoding="utf-8", errors="replace",
            env={**os.environ, **command.environment, "NQUEENS_PARENT": str(os.getpid())})
    except OSError as error:
        if error.errno != errno.E2BIG:
            raise
        raise InputError("there are too many arguments; put all squares into the board, or name fewer files") from None


def feed(pipe: IO[str], text: str) -> None:
    with contextlib.suppress(BrokenPipeError), pipe:  # The program says why it read no further.
        pipe.write(text)


def end(process: subprocess.Popen[str]) -> None:
    try:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(3)
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def running(command: Command) -> Iterator[subprocess.Popen[str]]:
    """However the block is left, the process has ended."""
    with start(command) as process:
        feeder = threading.Thread(target=feed, args=(process.stdin, command.input), daemon=True)
        feeder.start()
        try:
            yield process
        finally:
            end(process)
            feeder.join()


def conclude(code: int, messages: list[str]) -> None:
    """Raises the program's error, and passes its warnings on."""
    for line in messages if code == 0 else messages[:-1]:
        warnings.warn(line, stacklevel=4)
    if code != 0:
        cause = messages[-1] if messages else f"the program ended with status {code}"
        raise (InputError if code == 2 else Error)(cause.replace("nqueens: ", "", 1))


def run(command: Command, watch: Callable[[Status], None] | None = None, timeout: float | None = None) -> str:
    """Returns the standard output."""
    messages = []
    is_late = threading.Event()
    if watch is not None:
        command = command._replace(words=[*command.words, "--progress-json"])
    with ThreadPoolExecutor(2) as helpers, running(command) as process:
        def end_if_late() -> None:
            try:
                process.wait(timeout)
            except subprocess.TimeoutExpired:
                is_late.set()
                end(process)

        output = helpers.submit("".join, process.stdout or ())
        if timeout is not None:
            helpers.submit(end_if_late)
        for line in process.stderr or ():
            if watch is not None and line.startswith("{"):
                watch(json.loads(line))
            else:
                messages.append(line.rstrip())
        if process.wait() != 0 and is_late.is_set():
            raise Timeout(f"it was stopped after {timeout} seconds")
        conclude(process.returncode, messages)
        return output.result()


def stream(command: Command) -> Generator[str, None, None]:
    """The lines of the standard output, as they are asked for."""
    messages: list[str] = []
    with running(command) as process:
        listener = threading.Thread(target=messages.extend, args=(process.stderr,), daemon=True)
        listener.start()
        yield from process.stdout or ()
        listener.join()
        conclude(process.wait(), [line.rstrip() for line in messages])


def version() -> str:
    return run(Command(["--version"])).split()[1].split("+")[0]
