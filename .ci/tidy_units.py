"""Chooses what clang-tidy reads: writes build/tidy/compile_commands.json, and prints a line of arguments for each file.

Most of its time goes to the libraries' headers. So it reads the build's own merged files, and all small programs as one.
"""

import json
import re
import shlex
from pathlib import Path

Unit = dict[str, str]
FOLDER = Path("build/tidy").resolve()


def is_wanted(unit: Unit) -> bool:
    if unit["file"].endswith((".pb.cc", ".cu", "cmake_pch.hxx.cxx")):
        return False
    # The kernels are built twice. The build with assertions has all but the CUDA host code.
    return not re.search(r" -o \S*nqueens_(kernels|planners)\.dir/", unit["command"])


def merged(name: str, units: list[Unit], sources: list[Path]) -> Unit:
    lines = [f'#undef main\n#define main main_{i}\n#include "{source}"\n' for i, source in enumerate(sources)]
    if name == "benchmarks.cc":  # Only a function that is called main may lack its return.
        lines.insert(0, '#pragma clang diagnostic ignored "-Wreturn-type"\n')
    (FOLDER / name).write_text("".join(lines))
    flags = {flag: None for unit in units for flag in re.findall(r"-(?:[DI]|isystem )\S+", unit["command"])}
    command = f"c++ -std=c++20 -Wall -Wextra -Wno-missing-field-initializers {' '.join(flags)} -c {FOLDER / name}"
    return {"directory": str(FOLDER), "file": str(FOLDER / name), "command": command}


def is_in(unit: Unit, targets: str) -> bool:
    return re.search(rf" -o \S*/({targets})\.dir/", unit["command"]) is not None


FOLDER.mkdir(exist_ok=True)
built: list[Unit] = json.loads(Path("build/compile_commands.json").read_text())
units = list(filter(is_wanted, built))
for unit in built:  # Clang cannot read GCC's precompiled header, and lacks one of its warnings.
    unit["command"] = re.sub(r" -include \S*cmake_pch.hxx| -Wno-maybe-uninitialized", "", unit["command"])
assert any("nqueens_checked.dir" in unit["file"] for unit in units), "the kernels would go unchecked"
cuda = [unit for unit in built if is_in(unit, "nqueens_kernels") and "simt/cuda_gpu.cc" in Path(unit["file"]).read_text()]
benchmarks = "|".join(source.stem for source in Path("tests/bench").glob("*.cc"))
groups = {"benchmarks.cc": benchmarks, "rooms.cc": "nqueens_(disk|proto|worker|ledger)", "cards.cc": "ptx|cuda_stand_in|cuda_test"}
for name, targets in groups.items():
    group = [unit for unit in units if is_in(unit, targets)]
    units = [unit for unit in units if unit not in group] + [merged(name, group, [Path(unit["file"]) for unit in group])]
if cuda:
    units.append(merged("cuda.cc", cuda, [Path("kernels/simt/cuda_gpu.cc").resolve()]))
(FOLDER / "compile_commands.json").write_text(json.dumps(units))
for unit in units:
    is_test = unit["directory"].endswith("/tests") or unit["file"].endswith(("benchmarks.cc", "cards.cc"))
    print("" if is_test else "--extra-arg=-Wthread-safety", shlex.quote(unit["file"]))
