#!/usr/bin/env python3
"""Checks a list of N-colorings of the queen graph, one of each orbit, and prints how many they stand for.

    stacks.py LIST [COUNT]

A line is a stack: its layers apart by spaces, each as the hexadecimal digits of its rows' columns. The file may be gzipped.
It shares no code with nqueens. It exits 1 if a line is no stack, an orbit is there twice, or the total is not COUNT.
"""
from __future__ import annotations

import collections
import gzip
import sys
from typing import Counter, FrozenSet, Tuple

Layer = Tuple[int, ...]
Stack = FrozenSet[Layer]


def has_distinct_lines(layer: Layer, modulus: int) -> bool:
    return all(len({(column + slope * row) % modulus for row, column in enumerate(layer)}) == len(layer)
               for slope in (-1, 0, 1))


def is_stack(layers: list[Layer], n: int) -> bool:
    return (len(layers) == n and all(len(layer) == n and has_distinct_lines(layer, 3 * n) for layer in layers)
            and all(sorted(row) == list(range(n)) for row in zip(*layers)))


def images(stack: Stack) -> list[Stack]:
    """The stack turned by none to three quarters, each followed by its flip."""
    found = []
    for _ in range(4):
        found += [stack, frozenset(layer[::-1] for layer in stack)]
        stack = frozenset(tuple(layer.index(column) for column in reversed(range(len(layer)))) for layer in stack)
    return found


def main(path: str, expected: str | None = None) -> str | None:
    with open(path, "rb") as file:
        data = file.read()
    seen: set[Stack] = set()
    totals: Counter[str] = collections.Counter()
    n = 0
    for number, line in enumerate((gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig").splitlines(), 1):
        layers = [tuple("0123456789abcdef".find(digit) for digit in word) for word in line.lower().split()]
        if not layers:
            continue
        n = n or len(layers)
        if not is_stack(layers, n):
            return f"line {number} is no stack"
        orbit = images(frozenset(layers))
        if orbit[0] in seen:
            return f"line {number} is an image of an earlier one"
        seen.update(orbit)
        toroidal = [has_distinct_lines(layer, n) for layer in layers]
        for kind, holds in [("pandiagonal", all(toroidal)), ("not pandiagonal", not all(toroidal)),
                            ("with no toroidal layer", not any(toroidal)), ("fixed by the half turn", orbit[4] == orbit[0])]:
            totals[kind] += holds * len(set(orbit))
    print(len(seen), *(f"{count} {kind}" for kind, count in totals.items()), sep="\n")
    return None if expected in (None, str(len(seen))) else f"the total is not {expected}"


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
