#!/usr/bin/python3
"""Draws docs/images/time-by-n.svg from the table in docs/reference/benchmarks.md. It needs python3-matplotlib."""

import re
from pathlib import Path

import matplotlib.pyplot as plot

DOCS = Path(__file__).resolve().parents[2] / "docs"

table = re.search(r"^\| N \| nqueens.*?\n\n", (DOCS / "reference/benchmarks.md").read_text(), re.M | re.S).group()
head, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.strip().splitlines())

plot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.family": "sans-serif"})
figure, axes = plot.subplots(figsize=(8, 4.8), layout="tight")
for column, name in enumerate(head[1:], 1):
    points = [(int(row[0]), float(row[column].lstrip("~")), "~" in row[column]) for row in rows if row[column]]
    sizes, seconds, projected = zip(*points)
    (line,) = axes.plot(sizes, seconds, label=name, linewidth=2.5 if name.startswith("nqueens") else 1)
    faces = ["white" if each else line.get_color() for each in projected]
    axes.scatter(sizes, seconds, facecolors=faces, edgecolors=line.get_color(), zorder=3)
axes.set(yscale="log", xlabel="N (hollow points are projected)", xticks=range(18, 31))
axes.set_yticks([1, 60, 3600, 86400, 3.156e7, 3.156e9], ["1 s", "1 min", "1 h", "1 day", "1 year", "100 years"])
axes.grid(alpha=0.25)
axes.spines[["top", "right"]].set_visible(False)
axes.legend(frameon=False)
figure.savefig(DOCS / "images/time-by-n.svg", metadata={"Date": None, "Creator": None})
