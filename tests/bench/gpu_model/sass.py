"""Sorts the compiled instructions of the device programs by block of source, and by pipe.

Each instruction belongs to the innermost block around it that NQUEENS_TRIP marks. So a branch
without a mark counts as always taken, and a block that was compiled to predicates as skipped when no
lane enters it. It needs nvcc, and nvdisasm (`pip install nvidia-cuda-nvdisasm`).
"""

import collections
import functools
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
ENTRIES = {
    "stems-grow": "4Grow", "stems-pairs": "CountPairs", "stems-sizes": "AddSizes",
    "stems-dot": "stems3gpu12DotArg", "join": "4Join", "tally": "5Tally", "dot": "color3gpu12DotArg",
    "doublesweep-light": "Light", "doublesweep": "Full"}
PIPES = {
    "slow": "POPC|FLO|BREV|I2F|F2I|MUFU",
    "memory": "LDS|STS|SHFL|LDG|STG|RED|ATOM|LD$|ST$",
    "product": "IMAD",
    "logic": "LOP3|SHF|ISETP|SEL|IADD3|PRMT|LEA|IMNMX|MOV|VOTE|PLOP3|IABS|SGXT|BMSK|P2R|R2P"}


def output_of(*command):
    return subprocess.check_output(list(map(str, command)), text=True, stderr=subprocess.STDOUT)


def compiled(source, generation):
    """The compiler's report, and the disassembly."""
    installed = Path(sysconfig.get_path("purelib")).glob("nvidia/**/nvdisasm")
    with tempfile.NamedTemporaryFile() as cubin:
        report = output_of(
            "nvcc", "-cubin", "-lineinfo", f"-arch=sm_{generation}", "-std=c++17", "-Xptxas", "-v",
            "--expt-relaxed-constexpr", f"-I{ROOT}", ROOT / source, "-o", cubin.name)
        return report, output_of(shutil.which("nvdisasm") or next(installed), "-c", "-gi", cubin.name)


@functools.cache
def programs():
    return compiled("kernels/runtime/gpu_programs.cu", 86)


def registers(program):
    report = next(each for each in programs()[0].split("Compiling entry")[1:] if ENTRIES[program] in each)
    assert "0 bytes spill stores" in report, report
    return int(re.search(r"Used (\d+) registers", report).group(1))


@functools.cache
def marks_by_line(path):
    """A loop's header runs once a trip, so it belongs to its body."""
    marks, open_blocks = {}, []
    for number, line in enumerate(Path(path).read_text().splitlines(), 1):
        if mark := re.search(r'^ *NQUEENS_(?:UNROLLED_)?TRIP\("(.*)"', line):
            open_blocks[-1][1] = mark.group(1)
        for brace in re.findall("[{}]", line):
            if brace == "{":
                open_blocks.append([number + bool(re.search(r"\b(if|else)\b", line)), None])
                continue
            first, name = open_blocks.pop()
            for inside in range(first, number) if name else []:
                marks.setdefault(inside, name)
    return marks


def blocks(program):
    """For each marked block: its instructions by pipe, and how many times it was inlined."""
    pipes, places = collections.defaultdict(collections.Counter), collections.defaultdict(set)
    frames, is_fresh = [], True
    text = next(each for each in programs()[1].split("\n.text.")[1:] if ENTRIES[program] in each.split()[0])
    # The end of a program serves only warps that have failed to converge.
    ends = [text.index(f"\n{label}:") for label in re.findall(r"BRA\.DIV .*`\((\S+)\)", text)]
    for line in text[:min(ends, default=None)].splitlines():
        if place := re.search(r'//## File "(.*?)", line (\d+)', line):
            frames = ([] if is_fresh else frames) + [(place.group(1), int(place.group(2)))]
            is_fresh = False
        elif instruction := re.match(r"\s*/\*[0-9a-f]+\*/\s*(?:@\S+ )?(\w+)(\S*)", line):
            is_fresh = True
            opcode, modifiers = instruction.groups()
            pipe = next((name for name, opcodes in PIPES.items() if re.match(opcodes, opcode)), "other")
            slots = 1 if pipe != "memory" else 4 if ".128" in modifiers else 2 if ".64" in modifiers else 1
            for depth, (path, number) in enumerate(frames):
                if name := path.startswith(str(ROOT)) and marks_by_line(path).get(number):
                    pipes[name].update({"issue": 1, pipe: slots})
                    places[name].add(tuple(frames[depth + 1:]))
                    break
    return {name: (slots, len(places[name])) for name, slots in pipes.items()}
