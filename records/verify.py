#!/usr/bin/env python3
"""Checks the ledger of a whole N-Queens count by colors, and prints its answer.

It shares no code and no table with nqueens, and follows docs/reference/ledger.md, whose words it uses. It
needs only Python 3.8, and for recounts recount.c beside it and a C compiler called cc.

Exit 0 means that all holds, 1 that something does not, and 2 that the file cannot be checked.
"""
from __future__ import annotations

import argparse
import base64
import bisect
import collections
import ctypes
import functools
import gzip
import heapq
import itertools
import json
import math
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path
from typing import Any, Counter, Iterator, NamedTuple, Optional, Sequence, Tuple

Lines = int  # A set of rows or of columns.
Half = int  # The even members of such a set, or the odd ones.
Rank = Tuple[int, int]
Span = Tuple[bytes, bytes]
LONG_SECONDS = 2  # Of a result that took longer, a sample takes one subtotal.
TRIAL_SECONDS = 2  # After so long, the pace of a recount tells whether it will end in time.
LARGEST_TIMED_SAMPLE = 10_000
MOST_PAIRS = 2000


class Wrong(Exception):
    """The ledger says something that is not so."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Wrong(cause)


# ---- Notation ----

def members(lines: int) -> int:
    return bin(lines).count("1")


def rev(lines: int, width: int) -> int:
    return int(format(lines, f"0{width}b")[::-1], 2)


@functools.lru_cache(None)
def all_reversals(width: int) -> list[int]:
    return [rev(lines, width) for lines in range(1 << width)]


def inverted(lines: int, width: int) -> int:
    return lines ^ ((1 << width) - 1)


def half(lines: Lines, parity: int) -> Half:
    return int(format(lines >> parity, "033b")[::2], 2)


def joined(even: Half, odd: Half) -> Lines:
    return int(format(even, "b"), 4) + 2 * int(format(odd, "b"), 4)


def images(lines: Lines, n: int) -> list[Lines]:
    both = [lines, rev(lines, n)]
    return both if n % 2 else both + [inverted(each, n) for each in both]


def depth(line: int, width: int) -> int:
    after = width - 1 - line
    return 2 * line if line <= after else 2 * after + 1


def subsets(lines: Sequence[int], size: int) -> list[int]:
    chosen = itertools.combinations(lines, size) if size >= 0 else ()
    return [sum(1 << line for line in each) for each in chosen]


@functools.lru_cache(None)
def halves(n: int, parity: int, size: int) -> list[Half]:
    """The even halves, or the odd ones, of the feasible sets of this size."""
    return subsets(range((n + 1 - parity) // 2), size + (n % 2 if parity == 0 else 0))


# ---- The cuts ----

class Cut:
    """Gives each term a key and a weight."""
    whole: Span
    parts_of_solution = 1

    def __init__(self, n: int) -> None:
        self.n = n

    def jobs(self, begin: bytes, end: bytes) -> Iterator[Any]:
        """Small shares of the terms whose keys lie in a span."""
        raise NotImplementedError

    def count(self, only_section: int | None, job: Any) -> Counter[int]:
        """The job's weighted sum, by section."""
        raise NotImplementedError

    def random_pair(self) -> tuple[bytes, int]:
        """The key and the section of one of the terms that have any weight, each as likely as another."""
        raise NotImplementedError

    def check_weights(self) -> str:
        """Tests the facts that make the weights right, and says on what."""
        raise NotImplementedError


class Job(NamedTuple):
    """All pairs of these row sets, even halves and odd halves. The row sets weigh the same."""
    rows: list[Lines]
    orbit: int
    evens: list[Half]
    odds: list[Half]


class PairCut(Cut):
    """One whose terms are the pairs."""
    counts_higher_columns = True

    def rank(self, lines: Lines) -> Rank:
        raise NotImplementedError

    def key(self, rows: Lines, even: Half, odd: Half) -> bytes | None:
        """Of a pair whose rows have any weight; or else None."""
        raise NotImplementedError

    def random_pair(self) -> tuple[bytes, int]:
        n, sizes = self.n, range(self.n // 2 + 1)
        odds = [(len(halves(n, 0, size)) * len(halves(n, 1, size))) ** 2 for size in sizes]
        while True:
            size, = random.choices(sizes, odds)
            rows = joined(*(random.choice(halves(n, parity, size)) for parity in (0, 1)))
            even, odd = (random.choice(halves(n, parity, size)) for parity in (0, 1))
            ranks = self.rank(rows), self.rank(joined(even, odd))
            if self.mirror(even) and self.order(*ranks) and (key := self.key(rows, even, odd)):
                return key, self.section(size, *ranks)

    def check_orbits(self) -> str:
        """Tests the first two facts that make the weights right, and says how."""
        raise NotImplementedError

    def section(self, size: int, of_rows: Rank, of_columns: Rank) -> int:
        return 0

    def mirror(self, even: Half) -> int:
        mirrored = rev(even, (self.n + 1) // 2) if self.n % 2 else even
        return 2 if even < mirrored else 1 if even == mirrored else 0

    def order(self, of_rows: Rank, of_columns: Rank) -> int:
        return 1 if of_columns == of_rows else 2 * ((of_columns > of_rows) == self.counts_higher_columns)

    @functools.lru_cache(1024)
    def column_ranks(self, size: int, even: Half) -> dict[Half, Rank]:
        return {odd: self.rank(joined(even, odd)) for odd in halves(self.n, 1, size)}

    def check_ranks(self, lines: Lines) -> None:
        alike = [each for each in images(lines, self.n) if members(each) == members(lines)]
        require(len({self.rank(each) for each in alike}) == 1, f"the images of {lines:#x} differ in rank")

    def check_weights(self) -> str:
        width = (self.n + 1) // 2
        for even in range(1 << width):
            require(self.mirror(even) + self.mirror(rev(even, width)) == 2, "the mirror weights are wrong")
        return self.check_orbits()

    def count(self, only_section: int | None, job: Job) -> Counter[int]:
        size, of_rows = members(job.rows[0]) // 2, self.rank(job.rows[0])
        sums: Counter[int] = collections.Counter()
        for even in filter(self.mirror, job.evens):
            ranks = self.column_ranks(size, even)
            wanted = {rank for rank in set(ranks.values())
                      if self.order(of_rows, rank) and only_section in (None, self.section(size, of_rows, rank))}
            odds = [odd for odd in job.odds if ranks[odd] in wanted]
            by_rank = dict.fromkeys(wanted, 0)
            for rows in job.rows if odds else []:
                for odd, product in zip(odds, products(rows, even, odds)):
                    by_rank[ranks[odd]] += product
            for rank, product in by_rank.items():
                weight = job.orbit * self.mirror(even) * self.order(of_rows, rank)
                sums[self.section(size, of_rows, rank)] += weight * product
        return sums


class Clusters(PairCut):
    def __init__(self, n: int, outer_lines: int, is_transposed: bool) -> None:
        super().__init__(n)
        self.whole = (bytes(10), bytes([n // 2 + 1]) + bytes(9))
        self.counts_higher_columns = is_transposed
        self.outer_lines = outer_lines
        self.w = max(0, (n + 1) // 2 - outer_lines)
        self.outer = [row for row in range(n) if self.depth(row) < outer_lines + 2 * (n * row % 2)]
        self.central = inverted(sum(1 << row for row in self.outer), n)

    def depth(self, row: int) -> int:
        return depth(row // 2, (self.n + 1 - row % 2) // 2)

    def cluster(self, rows: Lines) -> tuple[int, int, Lines]:
        central = rows & self.central
        return members(half(rows, 1)), members(half(central, 0)) - members(half(central, 1)), central

    def orbit(self, rows: Lines) -> int:
        clusters = {self.cluster(image) for image in images(rows, self.n)}
        return len(clusters) if self.cluster(rows) == min(clusters) else 0

    @functools.lru_cache(None)
    def level(self, lines: Half, size: int) -> int:
        def rho(x: int, w: int) -> int:
            return ((w - members(x)) << w) + min(x, rev(x, w))

        def sigma(x: int) -> int:
            return (rho(x // 2, self.w - 1) << self.w) + x

        x = (lines >> self.outer_lines // 2) % (1 << self.w)
        if self.w == 0 or self.n % 2:
            return rho(x, self.w)
        return max(sigma(x), sigma(inverted(x, self.w))) if 4 * size == self.n else sigma(x)

    def rank(self, lines: Lines) -> Rank:
        size = members(lines) // 2
        a = self.level(half(lines, 0), size)
        b = 0 if self.n % 2 else self.level(rev(half(lines, 1), self.n // 2), size)
        return max(a, b), min(a, b)

    @functools.lru_cache(1 << 16)
    def section(self, size: int, of_rows: Rank, of_columns: Rank) -> int:
        def class_of(rank: Rank) -> int:
            low, high = sorted(level % (1 << self.w) for level in rank)
            return (high if self.n % 2 else high * (high + 1) // 2 + low) % 31

        first, second = (of_columns, of_rows) if self.counts_higher_columns else (of_rows, of_columns)
        return (31 * size + class_of(first)) * 31 + class_of(second)

    def clusters(self) -> Iterator[tuple[int, Lines]]:
        for size in range(self.n // 2 + 1):
            central = 0
            while True:
                yield size, central
                if central == self.central:
                    break
                central = (central - self.central) & self.central  # The next subset.

    def row_sets(self, size: int, central: Lines) -> Iterator[Lines]:
        even, odd = (
            subsets([row for row in self.outer if row % 2 == parity],
                    size + (self.n % 2 if parity == 0 else 0) - members(half(central, parity)))
            for parity in (0, 1))
        return (central | one | other for one in even for other in odd)

    def number(self, rows: Lines) -> bytes:
        def place(row: int) -> tuple[int, bool]:
            is_favored = (row % 2 == 0) == (2 * members(rows) > self.n)
            return self.depth(row) + 2 * is_favored, is_favored

        bits = enumerate(sorted(self.outer, key=place))
        return sum((rows >> row & 1) << bit for bit, row in bits).to_bytes(3, "big")

    def leader(self, even: Half) -> bytes:
        twin = even if self.n % 2 else even % 2 + 2 * rev(even // 2, max(0, self.n // 2 - 1))
        return min(even, twin).to_bytes(2, "big")

    def key(self, rows: Lines, even: Half, odd: Half) -> bytes | None:
        start = bytes([members(odd)]) + (rows & self.central).to_bytes(4, "big")
        return start + self.leader(even) + self.number(rows) if self.orbit(rows) else None

    def jobs(self, begin: bytes, end: bytes) -> Iterator[Job]:
        for size, central in self.clusters():
            start = bytes([size]) + central.to_bytes(4, "big")
            sets = list(self.row_sets(size, central)) if begin[:5] <= start <= end[:5] else []
            if not sets or not (orbit := self.orbit(sets[0])):
                continue
            numbers = [self.number(rows) for rows in sets]
            for even in halves(self.n, 0, size):
                unit = start + self.leader(even)
                if begin[:7] <= unit <= end[:7]:
                    inside = [rows for rows, number in zip(sets, numbers) if begin <= unit + number < end]
                    for first in range(0, len(inside), 256):
                        yield Job(inside[first:first + 256], orbit, [even], halves(self.n, 1, size))

    def check_orbits(self) -> str:
        # Orbit and rank depend on nothing but the cluster, so one row set stands for all of it.
        tested = 0
        for size, central in self.clusters():
            for rows in itertools.islice(self.row_sets(size, central), 1):
                weights = [self.orbit(image) for image in images(rows, self.n)]
                require(sum(weights) == len(weights), f"the orbit of {rows:#x} has a wrong weight")
                if weights[0]:
                    self.check_ranks(rows)
                tested += 1
        return f"all {tested} clusters"


class Families(PairCut):
    def __init__(self, n: int) -> None:
        super().__init__(n)
        self.whole = (bytes(7), (1 << n).to_bytes(5, "big") + bytes(2))

    @functools.lru_cache(None)
    def ring(self, lines: Half) -> Half:
        m = self.n // 2
        forms = [lines, rev(lines, m)]
        forms += [] if self.n % 2 else [inverted(form, m) for form in forms]
        return min((form << turn | form >> (m - turn)) % (1 << m) for form in forms for turn in range(m + 1))

    def rank(self, lines: Lines) -> Rank:
        return min(self.ring(half(lines, parity)) for parity in range(self.n % 2, 2)), 0

    def link(self, rows: Lines, at_top: bool) -> Lines | None:
        n, d = self.n, 1 + self.n % 2
        if not at_top:
            linked = self.link(rev(rows, n), True)
            return None if linked is None else rev(linked, n)
        k = rows if rows & 1 else inverted(rows, n)
        if n <= d or (n % 2 == 1 and not k & 2):
            return None
        if n % 2 == 0 and (2 * members(k) > n or (2 * members(k) == n and not k & (2 | 1 << n - 1))):
            return None
        return rows % (1 << d) + (rev(rows >> d, n - d) << d)

    def walk(self, start: Lines) -> dict[Lines, Lines]:
        """The sets of the walk, each under its least image."""
        found = {min(images(start, self.n)): start}
        for at_top in (True, False):
            rows = self.link(start, at_top)
            while rows is not None and (least := min(images(rows, self.n))) not in found:
                found[least] = rows
                at_top = not at_top
                rows = self.link(rows, at_top)
        return found

    def family(self, leader: Lines) -> dict[Lines, Lines]:
        is_feasible = members(half(leader, 0)) == members(half(leader, 1)) + self.n % 2
        walk = self.walk(leader) if is_feasible and leader == min(images(leader, self.n)) else {}
        return walk if walk and min(walk) == leader else {}

    def key(self, rows: Lines, even: Half, odd: Half) -> bytes | None:
        leader = min(self.walk(rows))
        return leader.to_bytes(5, "big") + odd.to_bytes(2, "big") if rows in self.family(leader).values() else None

    def jobs(self, begin: bytes, end: bytes) -> Iterator[Job]:
        first, last = (int.from_bytes(key[:5], "big") for key in (begin, end))
        for leader in range(first, min(last + 1, 1 << self.n)):
            for rows in self.family(leader).values():
                size, start = members(rows) // 2, leader.to_bytes(5, "big")
                odds = [odd for odd in halves(self.n, 1, size) if begin <= start + odd.to_bytes(2, "big") < end]
                yield Job([rows], len(set(images(rows, self.n))), halves(self.n, 0, size), odds)

    def check_family(self, leader: Lines) -> int:
        """Shows that no other family has any of its orbits, and returns their total weight."""
        family = self.family(leader)
        for least, rows in family.items():
            require(self.walk(least).keys() == family.keys(), f"{least:#x} may lie in two families")
            self.check_ranks(rows)
        return sum(len(set(images(rows, self.n))) for rows in family.values())

    def check_orbits(self) -> str:
        n, sizes = self.n, range(self.n // 2 + 1)
        if n <= 24:
            sets = (joined(even, odd) for size in sizes for even in halves(n, 0, size) for odd in halves(n, 1, size))
            require(sum(map(self.check_family, sets)) == math.comb(n, n // 2), "some row sets lie in no family")
            return f"all {math.comb(n, n // 2)} row sets"
        for size in random.choices(sizes, [len(halves(n, 1, size)) ** 2 for size in sizes], k=100_000):
            rows = min(images(joined(*(random.choice(halves(n, parity, size)) for parity in (0, 1))), n))
            leader = min(self.walk(rows))
            require(self.check_family(leader) and rows in self.family(leader), f"{rows:#x} lies in no family")
        return "only 100000 random row sets, as this cut has too many"


class FrameJob(NamedTuple):
    """The terms of these halves, with any open columns. Open rows come with their window."""
    closed_columns: Half
    closed_rows: Half
    open_rows: list[tuple[Half, int]]


class Frames(Cut):
    parts_of_solution = 12

    def __init__(self, n: int, is_second: bool) -> None:
        super().__init__(n)
        self.m = m = n // 2
        self.is_second = is_second
        self.whole = (bytes(7), bytes([m + 1]) + bytes(6))
        self.sizes = range((m + 1) // 2, m + 1)
        order = sorted([(depth(row, m + 1), False, row) for row in range(m + 1)]
                       + [(depth(row, m) + 2, True, row) for row in range(m)])
        self.bits = {(is_closed, row): 1 << bit for bit, (_, is_closed, row) in enumerate(order)}

    def lines(self, half: Half) -> list[int]:
        return [line for line in range(self.m + 1) if half >> line & 1]

    def rank(self, half: Half) -> tuple[int, int, int]:
        def plain(at: list[int]) -> tuple[int, int, int]:
            outer, inner = (some[-1] - some[0] + 1 if some else 0 for some in (at, at[1:-1]))
            return outer, inner, len(at) * sum(line * line for line in at) - sum(at) ** 2

        return max(plain(self.lines(each)) for each in self.images(half)[::2])

    def images(self, half: Half) -> list[Half]:
        both = [half, rev(half, self.m)]
        return both + [inverted(each, self.m) for each in both] if 2 * members(half) == self.m else both

    def face(self, half: Half) -> int:
        own, mirrored = ((sum(self.lines(each)), each) for each in self.images(half)[:2])
        return 2 if own < mirrored else 1 if own == mirrored else 0

    def orbit(self, half: Half) -> int:
        images = self.images(half)
        return 2 * self.face(half) if len(images) == 2 else len(set(images)) * (half == max(images))

    @functools.lru_cache(None)
    def places(self, size: int) -> dict[Half, tuple[int, int, int]]:
        """For each half: its standing, its top bin and its bottom bin."""
        ranks = {half: self.rank(half) for half in halves(self.n, 1, size)}
        ordered, count = sorted(ranks.values()), len(ranks)
        places = {}
        for half, rank in ranks.items():
            no_higher, no_lower = bisect.bisect_right(ordered, rank), count - bisect.bisect_left(ordered, rank)
            places[half] = (no_lower if self.is_second else no_higher,
                            min(31, 32 * no_higher ** 4 // count ** 4), min(15, 16 * no_lower ** 2 // count ** 2))
        return places

    @functools.lru_cache(16)
    def up_to(self, closed_columns: Half) -> list[Half]:
        places = self.places(members(closed_columns))
        return [half for half in places if places[half][0] <= places[closed_columns][0]]

    @functools.lru_cache(16)
    def alike(self, closed_columns: Half) -> list[list[Half]]:
        """Those halves, in lists whose members give a term the same weight and section."""
        places = self.places(members(closed_columns))
        lists = collections.defaultdict(list)
        for half in self.up_to(closed_columns):
            lists[places[half][0] == places[closed_columns][0], places[half][1:]].append(half)
        return list(lists.values())

    def ties_and_section(self, four: Sequence[Half]) -> tuple[int, int]:
        """The closed columns come first."""
        size = members(four[0])
        standings, tops, bottoms = zip(*(self.places(size)[half] for half in four))
        return standings.count(standings[0]), (32 * size + max(tops)) * 16 + max(bottoms)

    @functools.lru_cache(None)
    def number(self, is_closed: bool, rows: int) -> int:
        return sum(self.bits[is_closed, row] for row in self.lines(rows))

    def start(self, closed_columns: Half) -> bytes:
        return bytes([members(closed_columns)]) + closed_columns.to_bytes(2, "big")

    def jobs(self, begin: bytes, end: bytes) -> Iterator[FrameJob]:
        for size in self.sizes:
            for columns in halves(self.n, 1, size):
                start = self.start(columns)
                if begin[:3] <= start <= end[:3] and self.orbit(columns):
                    first = int.from_bytes(begin[3:], "big") if start == begin[:3] else 0
                    last = int.from_bytes(end[3:], "big") if start == end[:3] else 1 << 32
                    yield from self.jobs_of_unit(columns, first, last)

    def jobs_of_unit(self, columns: Half, first: int, end: int) -> Iterator[FrameJob]:
        opens = sorted((self.number(False, half << window), half, window)
                       for half in self.up_to(columns) for window in (0, 1))
        for closed in filter(self.face, self.up_to(columns)):
            low, high = (bisect.bisect_left(opens, (limit - self.number(True, closed),)) for limit in (first, end))
            for at in range(low, high, 32):
                yield FrameJob(columns, closed, [each[1:] for each in opens[at:min(high, at + 32)]])

    def count(self, only_section: int | None, job: FrameJob) -> Counter[int]:
        def seen(half: Half, window: int) -> Half:
            return half if window else reversals[half]

        closed_columns, closed_rows, _ = job
        reversals = all_reversals(self.m)
        whole = 12 * self.orbit(closed_columns) * self.face(closed_rows)
        sums: Counter[int] = collections.Counter()
        for open_rows, row_window in job.open_rows:
            rows = joined(seen(closed_rows, row_window), seen(open_rows, row_window))
            lists = [(alike, *self.ties_and_section((closed_columns, closed_rows, open_rows, alike[0])))
                     for alike in self.alike(closed_columns)]
            lists = [each for each in lists if only_section in (None, each[2])]
            for window in (0, 1) if lists else ():
                odds = [seen(half, window) for alike, _, _ in lists for half in alike]
                found = iter(products(rows, seen(closed_columns, window), odds))
                for alike, ties, section in lists:
                    sums[section] += whole // ties * sum(itertools.islice(found, len(alike)))
        return sums

    def random_pair(self) -> tuple[bytes, int]:
        odds = [len(halves(self.n, 1, size)) ** 4 for size in self.sizes]
        while True:
            size, = random.choices(self.sizes, odds)
            four = columns, closed, open_rows, _ = random.choices(halves(self.n, 1, size), k=4)
            standings = [self.places(size)[half][0] for half in four]
            if standings[0] == max(standings) and self.orbit(columns) and self.face(closed):
                number = self.number(True, closed) + self.number(False, open_rows << random.randrange(2))
                return self.start(columns) + number.to_bytes(4, "big"), self.ties_and_section(four)[1]

    def check_weights(self) -> str:
        tested = [half for size in self.sizes for half in halves(self.n, 1, size)]
        for half in tested:
            images = self.images(half)
            require(sum(map(self.face, images[:2])) == 2 and sum(map(self.orbit, images)) == 4,
                    f"the images of {half:#x} have wrong weights")
            require(len(set(map(self.rank, images))) == 1, f"the images of {half:#x} differ in rank")
        return f"all {len(tested)} halves"


# ---- Reading ----

class Result(NamedTuple):
    line: int
    id: int
    part: int
    spans: list[Span]
    total: int
    subtotals: dict[int, int]
    seconds: float


Piece = Tuple[Result, Optional[int]]  # With a section, or None for all of it.


class Cover:
    """The spans of one part. Those that touch are merged, so that few are kept."""

    def __init__(self) -> None:
        self.by_begin: dict[bytes, tuple[bytes, int]] = {}  # With the end, and a line of the file.
        self.by_end: dict[bytes, bytes] = {}

    def add(self, begin: bytes, end: bytes, line: int) -> None:
        require(begin < end, f"line {line}: a span ends before it begins")
        require(begin not in self.by_begin and end not in self.by_end, f"line {line}: work is counted twice")
        if begin in self.by_end:
            begin = self.by_end.pop(begin)
            line = self.by_begin[begin][1]
        if end in self.by_begin:
            end = self.by_begin.pop(end)[0]
        self.by_begin[begin], self.by_end[end] = (end, line), begin

    def check(self, whole: Span, part: int, last_line: int) -> None:
        reached = whole[0]
        for begin, (end, line) in sorted(self.by_begin.items()):
            require(begin >= reached, f"line {line}: work is counted twice")
            require(begin == reached, f"line {line}: work of part {part} is missing before this result")
            require(end <= whole[1], f"line {line}: work goes past the end of part {part}")
            reached = end
        require(reached == whole[1], f"line {last_line}: work is missing at the end of part {part}")


def natural(text: str | int) -> int:
    if not (str(text).isascii() and str(text).isdigit()):
        raise ValueError(f"{text!r:.40} is not a whole number")
    return int(text)


class Ledger:
    def __init__(self, path: str) -> None:
        self.line = self.version = 0
        self.objects = self.read(path)

    def read(self, path: str) -> Iterator[Any]:
        with open(path, "rb") as file:
            for self.line, text in enumerate(gzip.open(file) if file.peek(2)[:2] == b"\x1f\x8b" else file, 1):
                if text.strip() and not text.lstrip().startswith(b"#"):
                    yield self.checked(text)

    def checked(self, text: bytes) -> Any:
        fields = json.loads(text)
        self.version = self.version or fields.get("ledger", {}).get("version")
        start, mark, end = text.strip().replace(b" ", b"").replace(b"\xef\xbb\xbf{", b"{", 1).rpartition(b',"crc":')
        require(end == b'"%08x"}' % zlib.crc32(start) if mark else self.version != 5,
                f"line {self.line}: it is damaged: its checksum does not hold")
        return fields

    def read_header(self) -> Cut:
        first: Any = next(self.objects, None)
        if first is None or "ledger" not in first:
            raise ValueError("it does not start as a ledger does")
        header = first["ledger"]
        self.campaign = header["campaign"]
        problem = self.campaign["problem"]
        n, cut, outer_lines = natural(problem.get("n", 0)), problem.get("cut"), natural(problem.get("outer_lines", 0))
        has_clusters = cut in ("CUT_CLUSTERS", "CUT_TRANSPOSED")
        has_frames = cut in ("CUT_FRAMES", "CUT_FRAMES_SECOND")
        if "shard" in header:
            raise ValueError("it is the ledger of one shard; merge the shards first")
        if (header["version"] not in (2, 3, 5) or problem["method"] != "METHOD_COLOR" or problem.get("blocked") or n > 32
                or {"chunk", "row_set", "white_rows"} & problem.keys()
                or (has_clusters or has_frames) == problem.get("families", False) or (has_frames and (n % 2 or n > 30))
                or (has_clusters and (outer_lines not in (2, 4, 6, 8, 10) or n - 2 * outer_lines > 16))):
            raise ValueError("it is not a whole count by colors, in a cut that is known here")
        methods = ["METHOD_COLOR", "METHOD_HALF_TURN", "METHOD_QUARTER_TURN"][:3 if n > 1 else 1]
        require([(part.get("n", 0), part["method"]) for part in header["parts"]] == [(n, each) for each in methods]
                and {**header["parts"][0], "wanted": 0} == {**problem, "wanted": 0},
                f"line {self.line}: the parts are not those of the campaign")
        require(self.campaign.get("state") != "CAMPAIGN_STATE_FAILED", f"line {self.line}: it records a failed count")
        self.cut = (Clusters(n, outer_lines, cut == "CUT_TRANSPOSED") if has_clusters
                    else Frames(n, cut == "CUT_FRAMES_SECOND") if has_frames else Families(n))
        self.wholes = [self.cut.whole, (b"", b"\xff"), (b"", b"\xff")][:len(methods)]
        self.sums = [0, 0, 0]
        self.subtotals: Counter[int] = collections.Counter()
        self.seconds = 0.0
        return self.cut

    def parse(self, fields: Any) -> Result:
        spans = [(base64.b64decode(span.get("begin", ""), validate=True), base64.b64decode(span["end"], validate=True))
                 for span in fields.get("work", {}).get("spans", [])]
        sections, counts = (fields.get("subtotals", {}).get(name, []) for name in ("sections", "counts"))
        result = Result(self.line, natural(fields["id"]), natural(fields.get("part", 0)), spans,
                        natural(fields["run"]["count"]), dict(zip(map(natural, sections), map(natural, counts))),
                        float(fields["run"].get("seconds", 0)))
        require(result.part < len(self.wholes), f"line {self.line}: there is no part {result.part}")
        require(fields.get("standing") != "STANDING_CHECKING"
                or all(natural(check["count"]) == result.total for check in fields.get("checks", [])),
                f"line {self.line}: its count is disputed")
        require(spans or result.total == 0, f"line {self.line}: it has a count, but no work")
        require(len(result.subtotals) == len(sections) == len(counts)
                and (not counts or sum(result.subtotals.values()) == result.total),
                f"line {self.line}: the subtotals do not add up to the count")
        return result

    def results(self) -> Iterator[Result]:
        """The results that count. After the last, it checks that they cover the work once."""
        covers = [Cover() for _ in self.wholes]
        ids: Counter[int] = collections.Counter()  # A bit for each, 256 to an entry.
        for seen, line in enumerate(self.objects):
            if "end" in line:
                require(natural(line["end"].get("results", 0)) == seen, f"line {self.line}: there are {seen} results")
                break
            if line["result"].get("standing") == "STANDING_TAKEN_BACK":
                continue
            result = self.parse(line["result"])
            for begin, end in result.spans:
                covers[result.part].add(begin, end, self.line)
            require(not ids[result.id // 256] >> result.id % 256 & 1, f"line {self.line}: the id is used twice")
            ids[result.id // 256] |= 1 << result.id % 256
            self.sums[result.part] += result.total
            self.subtotals.update(result.subtotals)
            self.seconds += result.seconds
            yield result
        else:
            raise Wrong(f"line {self.line}: the ledger is cut short")
        for part, cover in enumerate(covers):
            cover.check(self.wholes[part], part, self.line)
        require(next(self.objects, None) is None, f"line {self.line}: there is more after the end")

    def answer(self) -> int:
        parts = self.cut.parts_of_solution
        for section, count in self.subtotals.items() if sum(self.subtotals.values()) == self.sums[0] else ():
            require(count % parts == 0, f"line {self.line}: section {section} has no whole number of solutions")
        answer, rest = divmod(self.sums[0], parts)
        require(rest == 0, f"line {self.line}: the results make no whole number of solutions")
        if self.cut.n > 1:
            fixed = answer + self.sums[1] + 2 * self.sums[2]
            require(fixed % 8 == 0, f"line {self.line}: the sums of the parts make {fixed}, which is no multiple of 8")
            answer = fixed // 8 if self.campaign["problem"].get("wanted") == "WANTED_UNIQUE" else answer
        require(self.campaign.get("state") != "CAMPAIGN_STATE_DONE" or self.campaign.get("count") == str(answer),
                f"line 1: the results make {answer}, which is not the stated answer")
        return answer


# ---- Counting again ----

class Process:
    """What each of the counting processes holds."""
    plain: ctypes.CDLL
    cut: Cut


def start_process(library: str, cut: Cut) -> None:
    Process.plain, Process.cut = ctypes.CDLL(library), cut
    Process.plain.CountTurned.restype = ctypes.c_uint64


def products(rows: Lines, even: Half, odds: list[Half]) -> list[int]:
    """F of these rows, with this even half of columns and each of the odd ones."""
    n = Process.cut.n
    all_odd = (1 << n // 2) - 1
    white, black = ((ctypes.c_uint64 * (all_odd + 1))() for _ in range(2))
    Process.plain.CountColor(n, 0, rows, joined(even, all_odd), white)
    Process.plain.CountColor(n, 1, inverted(rows, n), inverted(joined(even, 0), n), black)
    return [white[odd] * black[all_odd - odd] for odd in odds]


def count_terms(only_section: int | None, job: Any) -> Counter[int]:
    return Process.cut.count(only_section, job)


def count_turned(quarters: int, span: Span) -> Counter[int]:
    begin, end = span
    count = Process.plain.CountTurned(Process.cut.n, quarters, begin, len(begin), end, len(end))
    return collections.Counter({0: count})


def recount(library: str, cut: Cut, result: Result, section: int | None, deadline: float) -> int | None:
    """Counts a result again, or one section of it, on all cores. Returns that count, or None for lack of time."""
    name = f"result {result.id}" + ("" if section is None else f", section {section}")
    jobs: list[Any] = []
    for begin, end in result.spans:
        if result.part == 0:
            jobs += cut.jobs(begin, end)
        else:
            starts = (bytes(key) for key in itertools.product(range(cut.n), repeat=2))
            keys = [begin, *(key for key in starts if begin < key < end), end]
            jobs += zip(keys, keys[1:])
    if deadline < math.inf:
        random.shuffle(jobs)  # So that the first few tell the pace of all.
    count = (functools.partial(count_terms, section) if result.part == 0
             else functools.partial(count_turned, 2 if result.part == 1 else 1))
    found: Counter[int] = collections.Counter()
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else None
    start = time.monotonic()
    with multiprocessing.Pool(cores, start_process, (library, cut)) as pool:
        for done, sums in enumerate(pool.imap_unordered(count, jobs, 1 + len(jobs) // 10_000), 1):
            spent = time.monotonic() - start
            if start + spent * (len(jobs) / done if spent > TRIAL_SECONDS else 1) > deadline:
                print(f"{name}: passed over, as too little time is left", file=sys.stderr)
                return None
            found += sums
            if sys.stderr.isatty():
                print(f"{name}: {done / len(jobs):.1%}", end="\r", file=sys.stderr)
    total, claimed = sum(found.values()), result.total if section is None else result.subtotals.get(section, 0)
    require(total == claimed, f"line {result.line}: {name} claims {claimed}, but has {total}")
    require(section is not None or not result.subtotals or found == result.subtotals,
            f"line {result.line}: {name} has the right count, but wrong subtotals")
    print(f"{name}: counted again, and {total} is right", file=sys.stderr)
    return total


def compile_counter(folder: str) -> str:
    source, library = Path(__file__).resolve().with_name("recount.c"), os.path.join(folder, "recount.so")
    subprocess.run(["cc", "-O3", "-shared", "-fPIC", "-o", library, str(source)], check=True)
    return library


def choose(cut: Cut, results: Iterator[Result], options: argparse.Namespace) -> list[Piece]:
    """Reads all results, and returns what to count again."""
    if options.result is not None or options.recount == "all":
        return [(result, options.section) for result in results if options.result in (None, result.id)]
    # Pairs are drawn before any result is read, and the results that hold them go first. So a result's
    # chance is in proportion to its work, whatever it claims.
    size = LARGEST_TIMED_SAMPLE if options.minutes else options.recount
    pairs = sorted((*cut.random_pair(), random.random()) for _ in range(min(4 * size, MOST_PAIRS)))

    def draw(result: Result) -> tuple[float, Piece]:
        held = [pair for begin, end in (result.spans if result.part == 0 else [])
                for pair in pairs[bisect.bisect_left(pairs, (begin,)):bisect.bisect_left(pairs, (end,))]]
        turn, section = min(((turn, section) for _, section, turn in held),
                            default=(1 + result.part + random.random(), next(iter(result.subtotals), 0)))
        return turn, (result, section if result.seconds > LONG_SECONDS and result.subtotals else None)

    return [piece for _, piece in heapq.nsmallest(max(1, size), map(draw, results), lambda drawn: drawn[0])[:size]]


def recount_in_time(library: str, cut: Cut, chosen: list[Piece], minutes: float) -> list[tuple[Result, int]]:
    """A subtotal may need many of its result's tables, so subtotals get only the time that no whole result fits."""
    deadline = time.monotonic() + 60 * minutes
    found: dict[int, tuple[Result, int]] = {}
    too_long = math.inf
    wholes: list[Piece] = [(result, None) for result, _ in chosen]
    for result, section in wholes + [piece for piece in chosen if piece[1] is not None]:
        if result.id in found or (section is None and result.seconds > too_long):
            continue
        total = recount(library, cut, result, section, deadline)
        if total is not None:
            found[result.id] = result, total
        elif section is None:
            too_long = result.seconds
        if time.monotonic() > deadline:
            break
    return list(found.values())


def print_shares(ledger: Ledger, found: list[tuple[Result, int]]) -> None:
    """A subtotal has no time of its own, so it gets its part of the result's."""
    def percent(part: float, whole: float) -> str:
        return f"{100 * part / whole if whole else 0:.3g}%"

    if not found:
        print("Nothing was counted again: only the cover, the sums and the weights were checked.", file=sys.stderr)
        return
    solutions = sum(total for result, total in found if result.part == 0)
    seconds = sum(result.seconds * (total / result.total if result.total else 1) for result, total in found)
    print(f"{percent(solutions, ledger.sums[0])} of the solutions were counted again.", file=sys.stderr)
    print(f"By the ledger's times, that is {percent(seconds, ledger.seconds)} of the work.", file=sys.stderr)


def verify(ledger: Ledger, options: argparse.Namespace) -> int:
    cut = ledger.read_header()
    chosen = choose(cut, ledger.results(), options)
    answer = ledger.answer()
    if options.result is not None and not chosen:
        raise ValueError(f"it has no result {options.result} that counts")
    print(f"N={cut.n}: the results cover all work once, and add up.", file=sys.stderr)
    print(f"The weights count each solution once; tested on {cut.check_weights()}.", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        library = compile_counter(folder) if chosen else ""
        found = (recount_in_time(library, cut, chosen, options.minutes) if options.minutes else
                 [(result, recount(library, cut, result, section, math.inf) or 0) for result, section in chosen])
    print_shares(ledger, found)
    return answer


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ledger", help="from `nqueens export` or `nqueens merge --ledger`; it may be gzipped")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--recount", metavar="all|K", type=lambda text: text if text == "all" else natural(text),
                       default=0, help="count all results again, or K random ones; of a long one, one subtotal")
    which.add_argument("--minutes", metavar="M", type=float, help="count random ones again for so long")
    which.add_argument("--result", metavar="ID", type=natural, help="count this result again")
    parser.add_argument("--section", type=natural, help="with --result: count just this subtotal again")
    options = parser.parse_args()
    if options.section is not None and options.result is None:
        parser.error("--section needs --result")
    if options.minutes is not None and not options.minutes > 0:
        parser.error("--minutes needs a number above 0")
    ledger = Ledger(options.ledger)
    try:
        print(verify(ledger, options))
        return 0
    except Wrong as error:
        print(f"{options.ledger}: {error}", file=sys.stderr)
        return 1
    except (OSError, EOFError, zlib.error, subprocess.CalledProcessError) as error:
        print(f"{options.ledger}: cannot check it: {error}", file=sys.stderr)
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError) as error:
        cause = f"the field {error} is missing" if isinstance(error, KeyError) else error
        print(f"{options.ledger}: line {ledger.line}: cannot check it: {cause}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
