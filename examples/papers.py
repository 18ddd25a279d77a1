#!/usr/bin/env python3
"""Repeats the measurements of one paper on this machine, and draws them beside the paper's own.

It prints each table that it draws from, and writes PAPER.svg. It needs matplotlib. docs/papers.md
names the papers, from which the published figures are taken.
"""

from __future__ import annotations

import argparse
import csv
import os
import subprocess
from collections import defaultdict
from typing import Any, Callable, NamedTuple

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

Axes = Any
Row = dict[str, str]
Curves = dict[str, dict[int, float]]


class Program(NamedTuple):
    smaller: int

    def run(self, *words: str) -> str:
        print("nqueens", *words, flush=True)
        output = subprocess.check_output([os.environ.get("NQUEENS_PROGRAM", "nqueens"), *words], text=True)
        print(output, flush=True)
        return output

    def bench(self, kernel: str, first: int, last: int, *flags: str) -> list[Row]:
        sizes = "..".join(str(max(5, n - self.smaller)) for n in (first, last))
        return list(csv.DictReader(self.run("bench", sizes, "--kernel", kernel, "--csv", *flags).splitlines()))


def starting_at(first: int, *values: float) -> dict[int, float]:
    return dict(enumerate(values, first))


def draw(axes: Axes, title: str, x: str, y: str, published: Curves, ours: Curves) -> None:
    for name, curve in published.items():
        axes.plot(list(curve), list(curve.values()), "o--", fillstyle="none", linewidth=1, label=f"paper: {name}")
    for name, curve in ours.items():
        axes.plot(list(curve), list(curve.values()), "o-", linewidth=2, label=f"here: {name}")
    axes.set(title=title, xlabel=x, ylabel=y)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, fontsize="small")


def draw_times(axes: Axes, title: str, rows: list[Row], published: Curves) -> None:
    """Of the threads, only one and all."""
    most = max(int(row.get("threads") or 1) for row in rows)
    ours: Curves = defaultdict(dict)
    for row in rows:
        if row["table"] == "gpus":
            ours[f"{row['gpus']} x {row['device']}"][int(row["n"])] = float(row["seconds"])
        elif row["table"] == "scaling" and int(row["threads"]) in (1, most):
            threads = "1 CPU thread" if row["threads"] == "1" else f"{most} CPU threads"
            ours[f"{row['kernel']}, {threads}"][int(row["n"])] = float(row["seconds"])
    draw(axes, title, "N", "seconds", published, ours)
    axes.set_yscale("log")


def draw_speedup(axes: Axes, title: str, rows: list[Row], published: Curves) -> None:
    last = [row for row in rows if row["table"] == "scaling" and row["n"] == rows[-1]["n"]]
    ours = {f"{last[0]['kernel']}, N={last[0]['n']}": {int(row["threads"]): float(row["speedup"]) for row in last}}
    draw(axes, title, "threads", "speedup", published, ours)


def draw_bars(axes: Axes, title: str, x: str, y: str, bars: dict[str, float]) -> None:
    axes.bar_label(axes.bar(list(bars), list(bars.values())), fmt="%.3g", fontsize="small")
    axes.set(title=title, xlabel=x, ylabel=y)


def patel(program: Program, left: Axes, right: Axes) -> None:
    rows = program.bench("backtrack", 10, 14, "--threads", "1") + program.bench("bitmask", 10, 14, "--threads", "1")
    draw_times(left, "Backtracking against bit masks", rows, {"backtracking": {14: 8}, "bit masks": {14: 1}})
    draw_speedup(right, "Speedup", program.bench("bitmask", 16, 16, "--repeat", "5"),
                 {"bit masks": starting_at(1, 1, 1.842, 2.864, 3.492, 4.39, 5.211)})


def mueller(program: Program, left: Axes, right: Axes) -> None:
    rows = program.bench("backtrack", 10, 14, "--repeat", "5")
    speedups = {1: 0.43, 2: 0.68, 4: 1.24, 8: 2.16, 12: 1.10, 16: 1.04, 20: 0.81, 24: 0.76, 28: 0.73}
    draw_speedup(left, "Table 1", rows, {"N=16, against its serial program": speedups})
    draw_times(right, "Table 2", rows, {
        "serial": starting_at(10, 0.01, 0.07, 0.29, 1.8, 11, 77, 618, 4721),
        "8 threads": starting_at(10, 0.01, 0.04, 0.18, 1.1, 6.2, 54, 286, 2004)})


def holguin(program: Program, left: Axes, right: Axes) -> None:
    rows = program.bench("permutation", 8, 12)
    draw_times(left, "Results", rows, {
        "one thread": starting_at(8, 0.099, 0.598, 6.276, 100.235, 4400.081),
        "all threads": starting_at(8, 0.023, 0.111, 1.002, 18.118, 169.454)})
    shares = [100 * float(busy) / float(rows[-1]["seconds"]) for busy in rows[-1]["busy_seconds"].split()]
    draw_bars(right, f"Here: use of the threads, N={rows[-1]['n']}", "thread", "percent of the time that it was busy",
              {str(thread): share for thread, share in enumerate(shares, 1)})


def hong(program: Program, left: Axes, right: Axes) -> None:
    counts = program.run("count", "11", "--by-column").split()
    draw_bars(left, "Here: Figure 11", "column of the first row's queen", "solutions of N=11",
              {str(column): int(count) for column, count in enumerate(counts)})
    draw_times(right, "Figure 12", program.bench("cover", 5, 12),
               {"one core": starting_at(5, 0.0001, 0.0001, 0.0003, 0.001, 0.157, 3.076, 3767.45)})


def pantekis(program: Program, left: Axes, right: Axes) -> None:
    draw_times(left, "Table II", program.bench("doublesweep-light", 14, 17), {
        "1 x GTX 1080 Ti": starting_at(14, 0.00195, 0.01149, 0.13836, 0.961, 6.8878, 50.4459, 437.2007),
        "2 x GTX 1080 Ti": starting_at(14, 0.00095, 0.00653, 0.07117, 0.4772, 3.4392, 25.3547, 213.0234),
        "1 x RTX 3090": starting_at(14, 0.00093, 0.00544, 0.0643, 0.421, 2.9986, 21.3941, 176.1209)})
    rows = program.bench("doublesweep-light", 13, 13, "--threads", "0", "--gpus", "none", "--emulate-gpus", "1")
    draw_bars(right, f"Here: an emulated GPU, N={rows[-1]['n']}", "thin warps", "active lanes, of 32", {
        "refilled" if row["refills"] == "true" else "left thin": float(row["active_lanes"])
        for row in rows if row["table"] == "refilling"})


PAPERS: dict[str, Callable[[Program, Axes, Axes], None]] = {
    paper.__name__: paper for paper in [patel, mueller, holguin, hong, pantekis]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", choices=PAPERS)
    parser.add_argument("--smaller", type=int, default=0, metavar="K", help="lower each N by K; raise it if K is negative")
    arguments = parser.parse_args()
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "axes.spines.top": False, "axes.spines.right": False})
    figure = Figure(figsize=(10, 3.8), layout="tight")
    try:
        PAPERS[arguments.paper](Program(arguments.smaller), *figure.subplots(1, 2))
    except FileNotFoundError as error:
        parser.error(f"there is no program {error.filename}; put nqueens on the PATH, or name it in NQUEENS_PROGRAM")
    except subprocess.CalledProcessError as error:
        parser.exit(error.returncode)
    figure.savefig(f"{arguments.paper}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
