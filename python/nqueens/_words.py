"""Turns Python's values into the program's arguments, and its answers into Python's values."""

from __future__ import annotations

import json
import operator
import os
from fractions import Fraction
from typing import Any, Iterable, Mapping, Tuple, Union

from ._program import Command, InputError

# A row and a column from 0, or a name such as "b4".
Square = Union[Tuple[int, int], str]
File = Union[str, "os.PathLike[str]"]
Files = Union[File, Iterable[File]]
# A path; a text, which has a line break; or rows, each a text or a list of cells.
Board = Union[File, Iterable[Union[str, Iterable[object]]]]
Sizes = Union[int, range]
Symbols = Union[str, Mapping[str, str]]

# More squares than this go to the standard input.
MOST_SQUARE_ARGUMENTS = 500


def plain(value: Any) -> Any:
    """NumPy's scalars and arrays as Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def square_word(square: Square) -> str:
    return square if isinstance(square, str) else ",".join(str(operator.index(line)) for line in square)


def paths(files: Files) -> list[str]:
    """None of them can be taken for a flag."""
    listed = [files] if isinstance(files, (str, os.PathLike)) else files
    names = [os.fspath(file) for file in listed]
    return [os.path.join(".", name) if name.startswith("-") else name for name in names]


def words_of(name: str, value: Any) -> list[str]:
    flag = {"three_d": "--3d", "from_ledgers": "--from"}.get(name, "--" + name.replace("_", "-"))
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if name in ("from_ledgers", "without"):
        return [f"{flag}={each}" for each in paths(value)]
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif isinstance(value, Mapping):
        value = ",".join(f"{role}={characters}" for role, characters in value.items())
    elif isinstance(value, (tuple, list)):
        value = ("/" if name == "shard" else ",").join(map(str, value))
    elif name in ("row_set", "white_rows") and isinstance(value, int):
        value = format(value, "x")
    return [flag, str(value)]


def flags(**values: object) -> list[str]:
    """Leaves out None and False."""
    return [word for name, value in values.items() for word in words_of(name, plain(value))]


def size_words(n: Sizes | None) -> list[str]:
    if not isinstance(n, range):
        return [] if n is None else [str(operator.index(n))]
    if not n or n.step != 1:
        raise InputError(f"a range of N must have a member, and the step 1, unlike {n}")
    return [f"{n[0]}..{n[-1]}"]


def text_of(rows: Iterable[Any]) -> str:
    def cell(value: object) -> str:
        return str(int(value) if isinstance(value, bool) else value)

    return "".join((row if isinstance(row, str) else " ".join(cell(plain(each)) for each in row)) + "\n" for row in rows)


def asking(
    verb: str, n: Sizes | None, queens: Iterable[Square], blocks: Iterable[Square], board: Board | None,
    **options: object,
) -> Command:
    """A command that takes a board."""
    squares = {"queen": list(map(square_word, queens)), "block": list(map(square_word, blocks))}
    words, text = [verb, *size_words(n), *flags(**options)], None
    if isinstance(board, str) and "\n" in board:
        text = board
    elif isinstance(board, (str, os.PathLike)):
        words += flags(board=paths(board)[0])
    elif board is not None:
        text = text_of(board)
    elif n is not None and not isinstance(n, range) and sum(map(len, squares.values())) > MOST_SQUARE_ARGUMENTS:
        pairs = {f"{kind}s": [list(map(int, word.split(","))) for word in listed if "," in word]
                 for kind, listed in squares.items()}
        text = json.dumps({"n": operator.index(n), **pairs}, separators=(",", ":"))
        squares = {kind: [word for word in listed if "," not in word] for kind, listed in squares.items()}
    words += [f"--{kind}={word}" for kind, listed in squares.items() for word in listed]
    return Command(words) if text is None else Command([*words, "--board=-"], text)


def number(text: str) -> int | Fraction:
    whole, _, rest = text.partition("+")
    return int(whole) + Fraction(rest) if rest else int(whole)


def answer_in(found: Any) -> Any:
    """From the JSON of one finished count, or of a list of them."""
    if isinstance(found, list):
        return list(map(answer_in, found))
    if "by_square" in found:
        return [list(map(int, row)) for row in found["by_square"]]
    return list(map(int, found["by_column"])) if "by_column" in found else number(found["count"])
