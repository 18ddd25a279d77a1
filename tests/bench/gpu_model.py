#!/usr/bin/env python3
"""Models the CUDA kernels' cost without a GPU: gpu_model.py [-v] [KERNEL N [ROW_SET | sample]]

Each compiled instruction belongs to the innermost block of source around it that NQUEENS_TRIP
marks, and the emulator counts how often warps enter each such block. So a branch without a mark
counts as always taken, a block that was compiled to predicates as skipped when no lane enters it,
and memory as free. It needs nvcc, and nvdisasm (`pip install nvidia-cuda-nvdisasm`).
"""

import collections
import functools
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ENTRIES = {
    "tally": "Tally|3Dot", "join": "Join|3Dot", "doublesweep-light": "Light", "doublesweep": "Full"}
USUAL_WORK = [
    *((kernel, n, "sample") for kernel in ["join", "tally"] for n in [22, 23]),
    ("doublesweep-light", 14), ("doublesweep-light", 14, "no-refill")]


def output_of(*command):
    return subprocess.check_output(list(map(str, command)), text=True, stderr=subprocess.STDOUT)


@functools.cache
def disassembly():
    installed = Path(sysconfig.get_path("purelib")).glob("nvidia/**/nvdisasm")
    with tempfile.NamedTemporaryFile() as cubin:
        report = output_of(
            "nvcc", "-cubin", "-lineinfo", "-arch=sm_86", "-std=c++17", "--expt-relaxed-constexpr",
            "-Xptxas", "-v", f"-I{ROOT}", ROOT / "kernels/programs.cu", "-o", cubin.name)
        print("registers:", *re.findall(r"Used (\d+) registers", report),
              "; bytes spilled:", sum(map(int, re.findall(r"(\d+) bytes spill", report))))
        return output_of(shutil.which("nvdisasm") or next(installed), "-c", "-gi", cubin.name)


@functools.cache
def marks_by_line(path):
    """A loop's header runs once a trip, so it belongs to its body."""
    marks, open_blocks = {}, []
    for number, line in enumerate(Path(path).read_text().splitlines(), 1):
        if mark := re.search(r'^ *NQUEENS_TRIP\("(.*)"\)', line):
            open_blocks[-1][1] = mark.group(1)
        for brace in re.findall("[{}]", line):
            if brace == "{":
                open_blocks.append([number + bool(re.search(r"\b(if|else)\b", line)), None])
                continue
            first, name = open_blocks.pop()
            for inside in range(first, number) if name else []:
                marks.setdefault(inside, name)
    return marks


def block_sizes(entry):
    """Instructions in each marked block; for one that is inlined several times, the mean."""
    instructions, copies = collections.Counter(), collections.defaultdict(set)
    frames, is_fresh = [], True
    programs = [text for text in disassembly().split("\n.text.")[1:] if re.search(entry, text.split()[0])]
    # What follows a program's last exit serves only warps that have failed to converge.
    for line in "".join(text[:text.rindex(" EXIT ")] + "\n" for text in programs).splitlines():
        if place := re.search(r'//## File "(.*?)", line (\d+)', line):
            frames = ([] if is_fresh else frames) + [(place.group(1), int(place.group(2)))]
            is_fresh = False
        elif re.match(r"\s*/\*[0-9a-f]+\*/", line):
            is_fresh = True
            for depth, (path, number) in enumerate(frames):
                if name := path.startswith(str(ROOT)) and marks_by_line(path).get(number):
                    instructions[name] += 1
                    copies[name].add(tuple(frames[depth + 1:]))
                    break
    return {name: size / len(copies[name]) for name, size in instructions.items()}


def model(work, is_verbose):
    sizes = block_sizes(ENTRIES[work[0]])
    rows = (line.split("\t") for line in output_of(ROOT / "build/tests/gpu_trips", *work).splitlines())
    trips = {name: (int(warps), int(lanes)) for name, warps, lanes in rows}
    _, term_leaves = trips.pop("leaves of all terms")
    unit, block = ("leaf", "add leaf") if "add leaf" in trips else ("step", "search: step")
    units = trips[block][1]
    issued, lanes = (sum(sizes.get(name, 0) * each[i] for name, each in trips.items()) for i in (0, 1))
    print(f"{' '.join(map(str, work))}: modelled {issued / units:.1f} warp instructions a {unit} and "
          f"{lanes / issued:.1f} of 32 lanes active; {units / trips[block][0] / 32:.1%} in each {unit}")
    if term_leaves:
        print(f"  {issued / term_leaves:.1f} for each leaf of every term, as if no table were shared")
    for name, (warps, entered) in trips.items() if is_verbose else []:
        size = sizes.get(name, 0)
        print(f"  {name:24} {size:4.0f} instructions {size * warps / units:6.2f} a {unit}"
              f" {entered / warps:5.1f} lanes")


if __name__ == "__main__":
    chosen = [word for word in sys.argv[1:] if word != "-v"]
    for each in [chosen] if chosen else USUAL_WORK:
        model(each, "-v" in sys.argv)
