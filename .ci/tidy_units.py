"""Chooses what clang-tidy reads: writes build/tidy/compile_commands.json, and prints a line of arguments for each file.

The files are the build's own merged ones, so that each heavy header is parsed only a few times.
"""

import json
import re
import shlex
from pathlib import Path


def is_wanted(unit: dict[str, str]) -> bool:
    if unit["file"].endswith((".pb.cc", ".cu")):
        return False
    # The kernels are built twice. The build with assertions has all but the CUDA host code.
    if re.search(r" -o \S*nqueens_(kernels|planners)\.dir/", unit["command"]):
        return "simt/cuda_gpu.cc" in Path(unit["file"]).read_text()
    return True


units = list(filter(is_wanted, json.loads(Path("build/compile_commands.json").read_text())))
for unit in units:  # Clang cannot read GCC's precompiled header, and lacks one of its warnings.
    unit["command"] = re.sub(r" -include \S*cmake_pch.hxx| -Wno-maybe-uninitialized", "", unit["command"])
assert any("nqueens_checked.dir" in unit["file"] for unit in units), "the kernels would go unchecked"
Path("build/tidy").mkdir(exist_ok=True)
Path("build/tidy/compile_commands.json").write_text(json.dumps(units))
for unit in units:
    print("" if unit["directory"].endswith("/tests") else "--extra-arg=-Wthread-safety", shlex.quote(unit["file"]))
